package ionlines.injections;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** A stream without marks, in which a ring is filled again and again. Each ion is a tone with its own momentum. */
public final class UnbrokenBeam {
    public static final int RATE = 25_000;
    public static final double CENTER_HZ = 243e6;

    /** How long the ring is empty before each injection. */
    public static final int PAUSE = 750;

    /** The mean number of ions, their mean life, and their place. */
    public record Species(double ions, double lifeS, double hertz) {}

    public static final List<Species> MIXED = List.of(
            new Species(20, 1e9, 1000),
            new Species(4, 1e9, -8000),
            new Species(8, 1e9, 4250),
            new Species(3, 0.05, -1270));

    /** The real and the imaginary parts. */
    public final float[][] samples;

    /** Where each injection begins, and then the stream's end. */
    public final int[] starts;

    /** Injections last from 0.8 to 1.2 times {@code cycleS}. {@code kick} is the pulse's height; the noise has a power of one. */
    public UnbrokenBeam(int count, double cycleS, List<Species> beam, double kick, SplittableRandom random) {
        starts = new int[count + 1];
        Arrays.setAll(starts, i -> i == 0 ? 0 : starts[i - 1] + (int) (random.nextDouble(0.8, 1.2) * cycleS * RATE));
        samples = new float[2][starts[count]];
        for (float[] plane : samples) {
            for (int n = 0; n < plane.length; n++) {
                plane[n] = (float) (Math.sqrt(0.5) * random.nextGaussian());
            }
        }
        for (int i = 0; i < count; i++) {
            double shiftHz = 375 * random.nextGaussian();
            for (Species species : beam) {
                for (double at = random.nextExponential(); at < species.ions(); at += random.nextExponential()) {
                    int end = (int) Math.min(
                            starts[i + 1] - PAUSE, starts[i] + RATE * species.lifeS() * random.nextExponential());
                    addTone(
                            starts[i],
                            end,
                            species.hertz() + shiftHz + 60 * random.nextGaussian(),
                            0.3,
                            random.nextDouble(7));
                }
            }
            for (int n = 0; n < 6; n++) {
                samples[0][starts[i] + n] += (float) (kick * Math.exp(-n));
            }
        }
    }

    public void addTone(int from, int to, double hertz, double amplitude, double phaseRad) {
        double stepCos = Math.cos(2 * Math.PI * hertz / RATE);
        double stepSin = Math.sin(2 * Math.PI * hertz / RATE);
        double re = amplitude * Math.cos(phaseRad);
        double im = amplitude * Math.sin(phaseRad);
        for (int n = from; n < to; n++) {
            samples[0][n] += (float) re;
            samples[1][n] += (float) im;
            double old = re;
            re = old * stepCos - im * stepSin;
            im = old * stepSin + im * stepCos;
        }
    }

    /** Writes some of it as cf32_le, without a header. */
    public Path write(Path file, int from, int to) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(8 * (to - from)).order(ByteOrder.LITTLE_ENDIAN);
        IntStream.range(from, to).forEach(n -> bytes.putFloat(samples[0][n]).putFloat(samples[1][n]));
        Files.createDirectories(file.getParent());
        return Files.write(file, bytes.array());
    }
}
