package ionlines.tracks;

import ionlines.analysis.Analysis;
import ionlines.analysis.FloorSettings;
import ionlines.analysis.Pace;
import ionlines.analysis.SchottkySettings;
import ionlines.dsp.Window;
import ionlines.model.Band;
import ionlines.model.LineList;
import ionlines.model.SampleBlock;
import ionlines.model.StreamInfo;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;

/** One ion's decay, from samples to tracked lists. Bins are 32 Hz wide, and a frame lasts a quarter of a second. */
final class SingleIon {
    static final Tracker.Settings TRACKING = new Tracker.Settings(Optional.empty(), 3, 2e-4, 3);
    static final double PARENT_HZ = 245e6 - 700;

    private static final double CENTRE_HZ = 245e6;
    private static final int LENGTH = 128;
    static final int RATE = 32 * LENGTH;

    private SingleIon() {}

    /** The daughter lies 1000 Hz higher, starts off by its recoil, and is cooled in within 0.4 s. */
    static List<LineList> lists(double snrDb, double decayS, double recoilHz, int frames, SplittableRandom random) {
        double amplitude = Math.sqrt(2 * Math.pow(10, snrDb / 10) / LENGTH);
        double parentHz = PARENT_HZ - CENTRE_HZ + random.nextDouble(-16, 16);
        double[] phaseRad = {0};
        return analysed(8, frames, (n, sample) -> {
            double sinceS = (double) n / RATE - decayS;
            phaseRad[0] +=
                    2 * Math.PI / RATE * (parentHz + (sinceS < 0 ? 0 : 1000 + recoilHz * Math.exp(-sinceS / 0.4)));
            sample[0] = amplitude * Math.cos(phaseRad[0]) + random.nextGaussian();
            sample[1] = amplitude * Math.sin(phaseRad[0]) + random.nextGaussian();
        });
    }

    /** {@code samples} fills in the real and the imaginary part of each in turn. */
    static List<LineList> analysed(int averages, int frames, BiConsumer<Integer, double[]> samples) {
        int size = averages * LENGTH;
        StreamInfo info = new StreamInfo(
                RATE,
                CENTRE_HZ,
                true,
                1,
                OptionalDouble.empty(),
                0,
                OptionalLong.empty(),
                Optional.empty(),
                100,
                Set.of());
        SchottkySettings settings = new SchottkySettings(
                CENTRE_HZ,
                1,
                new Band(CENTRE_HZ - 2000, CENTRE_HZ + 2000),
                LENGTH,
                averages,
                Window.HANN,
                List.of(),
                List.of(),
                0.01,
                0,
                true,
                true,
                true,
                true,
                true,
                1000,
                FloorSettings.DEFAULT);
        Tracker tracker = new Tracker(TRACKING);
        List<LineList> lists = new ArrayList<>();
        Analysis analysis = settings.start(info, new Pace(Runnable::run, 0, () -> false), result -> {
            LineList list = new LineList(
                    "t",
                    lists.size(),
                    Optional.empty(),
                    (double) result.firstIndex() / RATE,
                    (double) size / RATE,
                    OptionalDouble.empty(),
                    "schottky",
                    result.flags(),
                    result.averages(),
                    0,
                    result.lines());
            lists.add(tracker.follow(list, result.evidence(), lists.size() == frames - 1));
        });
        SampleBlock block = new SampleBlock(size);
        double[] sample = new double[2];
        for (int frame = 0; frame < frames; frame++) {
            for (int i = 0; i < size; i++) {
                samples.accept(frame * size + i, sample);
                block.re()[i] = (float) sample[0];
                block.im()[i] = (float) sample[1];
            }
            block.describe((long) frame * size, size, false);
            analysis.accept(block);
        }
        return lists;
    }
}
