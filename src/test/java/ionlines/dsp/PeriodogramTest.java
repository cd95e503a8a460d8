package ionlines.dsp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ionlines.PublicData;
import ionlines.kernels.KernelChoice;
import ionlines.kernels.ScalarKernels;
import ionlines.model.SampleBlock;
import ionlines.recording.Recorded;
import ionlines.recording.runs.FileSource;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class PeriodogramTest {
    static Stream<Window> windows() {
        return Stream.of(
                Window.RECTANGULAR,
                Window.HANN,
                Window.HAMMING,
                Window.BLACKMAN,
                Window.BLACKMAN_HARRIS,
                Window.NUTTALL,
                Window.FLAT_TOP,
                Window.kaiser(9));
    }

    @ParameterizedTest
    @MethodSource("windows")
    void equalsTheWindowedTransformByDefinition(Window window) {
        for (int length : new int[] {32, 45, 101}) {
            SplittableRandom random = new SplittableRandom(length);
            float[] re = new float[length];
            float[] im = new float[length];
            for (int i = 0; i < length; i++) {
                re[i] = (float) random.nextGaussian();
                im[i] = (float) random.nextGaussian();
            }
            Periodogram frame = new Periodogram(length, 1, window);
            frame.add(re, im, 0, length);
            double[] taper = window.samples(length);
            double energy = Arrays.stream(taper).map(w -> w * w).sum();
            int zeroBin = length / 2;
            for (int bin = 0; bin < length; bin++) {
                double sumRe = 0;
                double sumIm = 0;
                for (int i = 0; i < length; i++) {
                    double rad = -2 * Math.PI * (bin - zeroBin) * i / length;
                    sumRe += taper[i] * (re[i] * Math.cos(rad) - im[i] * Math.sin(rad));
                    sumIm += taper[i] * (re[i] * Math.sin(rad) + im[i] * Math.cos(rad));
                }
                assertThat(frame.power()[bin])
                        .isCloseTo((sumRe * sumRe + sumIm * sumIm) / (energy * length), within(1e-6));
            }
        }
    }

    /** Extreme scales would leave the range of the sums in single precision. */
    @ParameterizedTest
    @CsvSource({"256,1", "512,1e-22", "1024,1e22", "2048,1", "8192,1", "131072,1"})
    void everyPowerOfTwoAgreesWithATransformInDoubles(int length, double scale) {
        int segments = 18;
        SplittableRandom random = new SplittableRandom(length);
        List<Periodogram> frames = Stream.of(KernelChoice.BEST, new ScalarKernels("reference"))
                .map(kernels -> new Periodogram(kernels, length, segments, Window.HANN))
                .toList();
        double[] taper = Window.HANN.samples(length);
        double[] expected = new double[length];
        for (int s = 0; s < segments; s++) {
            float[][] planes = new float[2][length];
            double[] pairs = new double[2 * length];
            for (int i = 0; i < pairs.length; i++) {
                planes[i % 2][i / 2] = (float) (scale * random.nextGaussian());
                pairs[i] = taper[i / 2] * planes[i % 2][i / 2];
            }
            frames.forEach(frame -> frame.add(planes[0], planes[1], 0, length));
            new Fft(length).forward(pairs);
            for (int i = 0; i < pairs.length; i++) {
                expected[(i / 2 + length / 2) % length] += pairs[i] * pairs[i] / (0.375 * length * length * segments);
            }
        }
        for (Periodogram frame : frames) {
            assertThat(frame.power()).containsExactly(expected, within(4e-6 * scale * scale / length));
        }
    }

    @Test
    void noiseBandwidthsAreHarrisFigures() {
        assertThat(new BinNoise(Window.HANN, 1).bandwidthBins()).isCloseTo(1.5, within(1e-9));
        assertThat(new BinNoise(Window.HAMMING, 1).bandwidthBins()).isCloseTo(1.36, within(0.01));
        assertThat(new BinNoise(Window.BLACKMAN, 1).bandwidthBins()).isCloseTo(1.73, within(0.01));
        assertThat(new BinNoise(Window.BLACKMAN_HARRIS, 1).bandwidthBins()).isCloseTo(2.0, within(0.01));
        assertThat(new BinNoise(Window.kaiser(3 * Math.PI), 1).bandwidthBins()).isCloseTo(1.8, within(0.01));
        assertThat(new BinNoise(Window.HANN, 35).shapePerBin()).isCloseTo(18, within(1e-9));
    }

    @Test
    void agreesWithTheReferenceSpectrogramOfProtons() throws Exception {
        ByteBuffer npy = ByteBuffer.wrap(Files.readAllBytes(PublicData.file("schottky/protons-spectrogram.npy")))
                .order(ByteOrder.LITTLE_ENDIAN);
        int data = 10 + npy.getShort(8);
        assertThat(new String(npy.array(), 10, data - 10, StandardCharsets.US_ASCII))
                .contains("'<f8'", "(200, 1024)");
        Path tiq = PublicData.file("schottky/protons.tiq");
        SampleBlock block = new SampleBlock(1024);
        int row = 0;
        try (FileSource source = new FileSource(tiq, Recorded.AS_IS)) {
            while (source.read(block)) {
                row++;
                Periodogram frame = new Periodogram(1024, 1, Window.RECTANGULAR);
                frame.add(block.re(), block.im(), 0, 1024);
                double[] power = frame.power();
                for (int bin = 0; bin < 1024; bin++) {
                    assertThat(1024 * Math.sqrt(power[bin]))
                            .isCloseTo(npy.getDouble(data + 8 * (1024 * row + bin)), within(1e-6));
                }
            }
        }
        assertThat(row).isEqualTo(100);
    }
}
