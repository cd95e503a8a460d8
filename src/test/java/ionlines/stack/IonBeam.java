package ionlines.stack;

import ionlines.Seeds;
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
import java.util.function.IntUnaryOperator;

/** Injections of single ions, each a tone with its own momentum, in white noise. Frequencies count from the centre. */
final class IonBeam {
    static final double SPREAD_HZ = 90;

    private static final double RATE_HZ = 50_000;
    private static final int SAMPLES = 8192;
    private static final StreamInfo STREAM = new StreamInfo(
            RATE_HZ,
            Beam.CENTER_HZ,
            true,
            1,
            OptionalDouble.empty(),
            0,
            OptionalLong.of(SAMPLES),
            Optional.empty(),
            1e4f,
            Set.of());
    private static final Segmenting SEGMENTS =
            new Segmenting(RATE_HZ, Beam.CENTER_HZ, Beam.CENTER_HZ, 1, STREAM.span(), 512, true, true);
    private static final StackSettings SETTINGS =
            new StackSettings(List.of(), List.of(), 0.01, RATE_HZ / 20, Beam.SETTINGS.floor(), OptionalDouble.empty());

    private record Species(double hz, IntUnaryOperator count) {}

    private final SplittableRandom random;
    private final double height;
    private final double jitterHz;
    private final List<Species> species = new ArrayList<>();

    /** Takes the height of an ion's tone over the floor, and the rms shift of the injections. */
    IonBeam(long seed, double height, double jitterHz) {
        random = Seeds.random(seed);
        this.height = height;
        this.jitterHz = jitterHz;
    }

    /** Takes the number of ions in each injection, by its number. */
    IonBeam with(double hz, IntUnaryOperator count) {
        species.add(new Species(hz, count));
        return this;
    }

    IonBeam poisson(double hz, double mean) {
        return with(hz, injection -> {
            int count = 0;
            for (double at = random.nextExponential(); at < mean; at += random.nextExponential()) {
                count++;
            }
            return count;
        });
    }

    LineList list(int injections) {
        Stacker stacker = new Stacker(SEGMENTS.grid(), SETTINGS);
        SampleBlock block = new SampleBlock(SAMPLES);
        for (int injection = 0; injection < injections; injection++) {
            for (int n = 0; n < SAMPLES; n++) {
                block.re()[n] = (float) (Math.sqrt(0.5) * random.nextGaussian());
                block.im()[n] = (float) (Math.sqrt(0.5) * random.nextGaussian());
            }
            double shiftHz = jitterHz * random.nextGaussian();
            for (Species each : species) {
                for (int ion = each.count().applyAsInt(injection); ion > 0; ion--) {
                    addTone(block, each.hz() + shiftHz + SPREAD_HZ * random.nextGaussian());
                }
            }
            block.describe(0, SAMPLES, false);
            InjectionCutter cutter = new InjectionCutter(SEGMENTS, SETTINGS, STREAM, true, stacker::add);
            cutter.accept(block);
            cutter.finish(Set.of());
        }
        return new StackAnalysis(stacker.take(), SETTINGS).list("test", 0, 0);
    }

    private void addTone(SampleBlock block, double hz) {
        double stepCos = Math.cos(2 * Math.PI * hz / RATE_HZ);
        double stepSin = Math.sin(2 * Math.PI * hz / RATE_HZ);
        double phase = random.nextDouble(2 * Math.PI);
        // Hann's window gathers the noise of 1.5 bins.
        double amplitude = Math.sqrt(height * 1.5 / SEGMENTS.length());
        double re = amplitude * Math.cos(phase);
        double im = amplitude * Math.sin(phase);
        for (int n = 0; n < SAMPLES; n++) {
            block.re()[n] += (float) re;
            block.im()[n] += (float) im;
            double next = re * stepCos - im * stepSin;
            im = re * stepSin + im * stepCos;
            re = next;
        }
    }
}
