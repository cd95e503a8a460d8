package ionlines.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import org.jtransforms.fft.DoubleFFT_1D;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code spectrum} must read the curve of a periodogram as {@code analyze} does. A bin is 1 Hz. */
class SpectrumAgreementTest {
    private static final int BINS = 1024;
    private static final int AVERAGES = 64;

    /** A Gaussian, a flat top and a line with a tail, on a resonance. */
    private static double density(double hz) {
        double gaussian = 10 * Math.exp(-Math.pow((hz + 250) / 4, 2) / 2);
        double flat = 10 * (Math.tanh((hz - 65) / 2) - Math.tanh((hz - 95) / 2));
        double tailed = 15 * Math.exp(-Math.abs(hz - 250) / 8) * (1 + Math.tanh((hz - 250) / 2));
        return 1 + 2 / (1 + Math.pow(hz / 300, 2)) + gaussian + flat + tailed;
    }

    private static byte[] samples(DoubleUnaryOperator density, SplittableRandom random) {
        int count = BINS * AVERAGES;
        double[] series = new double[2 * count];
        for (int i = 0; i < series.length; i++) {
            int k = i / 2;
            double hz = (double) (k < count / 2 ? k : k - count) / AVERAGES;
            series[i] = Math.sqrt(density.applyAsDouble(hz)) * random.nextGaussian();
        }
        new DoubleFFT_1D(count).complexInverse(series, true);
        ByteBuffer bytes = ByteBuffer.allocate(series.length * Float.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        for (double value : series) {
            bytes.putFloat((float) value);
        }
        return bytes.array();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void bothFindTheSameWideLines(int seed, @TempDir Path folder) {
        Path curves = folder.resolve("curves.csv");
        Invocation frame = Invocation.withInput(
                samples(SpectrumAgreementTest::density, new SplittableRandom(seed)),
                "analyze",
                "-",
                "-ssource.format=cf32_le",
                "-ssource.sample-rate=" + BINS,
                "-sspectrum.length=" + BINS,
                "-sspectrum.averages=" + AVERAGES,
                "-sdetection.false-alarms=1e-4",
                "--format=jsonl",
                "--curves",
                curves);
        Invocation saved = Invocation.of("spectrum", curves, "-sdetection.false-alarms=1e-4", "--format=jsonl");
        assertAlike(frame, saved, "frequency_hz", "frequency_sigma_hz");
        assertAlike(frame, saved, "power", "power_sigma");
    }

    private static void assertAlike(Invocation frame, Invocation saved, String figure, String error) {
        assertThat(frame.numbers(figure)).hasSize(3);
        assertThat(saved.numbers(figure)).hasSize(3);
        for (int i = 0; i < 3; i++) {
            double sigma = frame.numbers(error)[i];
            assertThat(saved.numbers(figure)[i]).as(figure).isCloseTo(frame.numbers(figure)[i], within(1.5 * sigma));
            assertThat(saved.numbers(error)[i] / sigma).as(error).isBetween(0.5, 2.0);
        }
    }
}
