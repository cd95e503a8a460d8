package ionlines.stack;

import ionlines.analysis.FloorSettings;
import ionlines.dsp.Fft;
import ionlines.model.Line;
import ionlines.model.LineList;
import ionlines.model.SampleBlock;
import ionlines.model.StreamInfo;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.DoubleUnaryOperator;

/** Injections with known truth, on a floor of one per bin. Frequencies count from the centre. */
public final class Beam {
    static final double RATE_HZ = 10_000;
    public static final double CENTER_HZ = 243e6;
    static final int SAMPLES = 2048;
    static final StreamInfo STREAM = new StreamInfo(
            RATE_HZ,
            CENTER_HZ,
            true,
            1,
            OptionalDouble.empty(),
            0,
            OptionalLong.of(SAMPLES),
            Optional.empty(),
            1e4f,
            Set.of());
    static final Segmenting SEGMENTS = new Segmenting(RATE_HZ, CENTER_HZ, CENTER_HZ, 1, STREAM.span(), 128, true, true);
    static final StackSettings SETTINGS = settings(OptionalDouble.empty());

    private static final Fft FFT = new Fft(SAMPLES);

    /** A line's spectrum over the floor, and its half-life. With {@code ions}, so many decay one by one. */
    private record Species(DoubleUnaryOperator density, double halfLifeS, int ions) {}

    final SplittableRandom random;
    double jitterHz = 200;
    /** The standard deviation of the logarithm of each species' intensity. */
    double flicker;

    DoubleUnaryOperator floor = hz -> 1;
    private final List<Species> species = new ArrayList<>();
    private double shiftSumHz;
    private int made;

    public Beam(long seed) {
        random = new SplittableRandom(seed);
    }

    static StackSettings settings(OptionalDouble maxShiftHz) {
        return new StackSettings(List.of(), List.of(), 0.01, RATE_HZ / 10, FloorSettings.DEFAULT, maxShiftHz);
    }

    static DoubleUnaryOperator bell(double centreHz, double sigmaHz, double height) {
        return hz -> height * Math.exp(-Math.pow((hz - centreHz) / sigmaHz, 2) / 2);
    }

    Beam with(DoubleUnaryOperator density, double halfLifeS, int ions) {
        species.add(new Species(density, halfLifeS, ions));
        return this;
    }

    public Beam stable(double hz, double height) {
        return decaying(hz, height, Double.POSITIVE_INFINITY);
    }

    public Beam decaying(double hz, double height, double halfLifeS) {
        return with(bell(hz, 92, height), halfLifeS, 0);
    }

    /** Returns where a line lay on average, as an absolute frequency. */
    double meanHz(double hz) {
        return CENTER_HZ + hz + shiftSumHz / made;
    }

    SampleBlock noise() {
        SampleBlock block = new SampleBlock(SAMPLES);
        add(block, floor, s -> 1);
        block.describe(0, SAMPLES, true);
        return block;
    }

    SampleBlock next() {
        SampleBlock block = noise();
        double shiftHz = jitterHz * random.nextGaussian();
        shiftSumHz += shiftHz;
        made++;
        for (Species each : species) {
            double intensity = Math.exp(flicker * random.nextGaussian() - flicker * flicker / 2);
            double[] endsS = random.doubles(each.ions())
                    .map(u -> -each.halfLifeS() * Math.log(1 - u) / Math.log(2))
                    .toArray();
            add(
                    block,
                    hz -> intensity * each.density().applyAsDouble(hz - shiftHz),
                    s -> endsS.length == 0 ? Math.exp(-Math.log(2) * s / each.halfLifeS()) : share(endsS, s));
        }
        return block;
    }

    private static double share(double[] endsS, double s) {
        double left = 0;
        for (double endS : endsS) {
            left += endS > s ? 1 : 0;
        }
        return left / endsS.length;
    }

    private void add(SampleBlock block, DoubleUnaryOperator density, DoubleUnaryOperator survival) {
        double[] bins = new double[2 * SAMPLES];
        for (int k = -SAMPLES / 2; k < SAMPLES / 2; k++) {
            double power = density.applyAsDouble(k * RATE_HZ / SAMPLES);
            // The forward transform turns the other way.
            int at = 2 * Math.floorMod(-k, SAMPLES);
            for (int part = 0; part < 2 && power > 1e-6; part++) {
                bins[at + part] = random.nextGaussian() * Math.sqrt(power / (2 * SAMPLES));
            }
        }
        FFT.forward(bins);
        double size = 0;
        for (int n = 0; n < SAMPLES; n++) {
            size = n % 4 == 0 ? Math.sqrt(survival.applyAsDouble((n + 1.5) / RATE_HZ)) : size;
            block.re()[n] += (float) (size * bins[2 * n]);
            block.im()[n] += (float) (size * bins[2 * n + 1]);
        }
    }

    /** Writes injections as cf32_le files without a header, and returns them in order. */
    public List<Path> write(Path folder, int count) throws IOException {
        List<Path> files = new ArrayList<>();
        Files.createDirectories(folder);
        for (int i = 0; i < count; i++) {
            SampleBlock block = next();
            ByteBuffer bytes = ByteBuffer.allocate(8 * SAMPLES).order(ByteOrder.LITTLE_ENDIAN);
            for (int n = 0; n < SAMPLES; n++) {
                bytes.putFloat(block.re()[n]).putFloat(block.im()[n]);
            }
            files.add(Files.write(folder.resolve("injection" + i + ".cf32"), bytes.array()));
        }
        return files;
    }

    static void feed(Stacker stacker, SampleBlock block) {
        InjectionCutter cutter = new InjectionCutter(SEGMENTS, SETTINGS, STREAM, true, stacker::add);
        cutter.accept(block);
        cutter.finish(Set.of());
    }

    static Stacker stacker() {
        return new Stacker(SEGMENTS.grid(), SETTINGS);
    }

    Stack stack(int injections, Consumer<SampleBlock> receiver) {
        Stacker stacker = stacker();
        for (int i = 0; i < injections; i++) {
            SampleBlock block = next();
            receiver.accept(block);
            feed(stacker, block);
        }
        return stacker.take();
    }

    LineList list(int injections) {
        return list(stack(injections, block -> {}));
    }

    static LineList list(Stack stack) {
        return new StackAnalysis(stack, SETTINGS).list("test", 0, 0);
    }

    static Line.Measured rate(Line line) {
        return line.extras().get(Line.Extra.DECAY_PER_S);
    }

    /** Returns by how many of its errors a line's half-life is off. */
    static double halfLifePull(Line line, double halfLifeS) {
        Line.Measured found = line.extras().get(Line.Extra.HALF_LIFE_S);
        return (found.value() - halfLifeS) / found.sigma();
    }
}
