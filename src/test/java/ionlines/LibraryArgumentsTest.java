package ionlines;

import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import ionlines.baseline.Baseline;
import ionlines.baseline.BrPls;
import ionlines.denoise.Denoiser;
import ionlines.dsp.BandLimitedDecimator;
import ionlines.dsp.BinNoise;
import ionlines.dsp.Downconverter;
import ionlines.dsp.Fft;
import ionlines.dsp.Periodogram;
import ionlines.dsp.Window;
import ionlines.retrieval.BandBins;
import ionlines.retrieval.BinRange;
import ionlines.retrieval.ToneSearch;
import java.util.OptionalDouble;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;

/** The offered classes refuse a bad argument at once, and name it. */
class LibraryArgumentsTest {
    private static void assertRefused(String argument, ThrowingCallable call) {
        assertThatIllegalArgumentException().isThrownBy(call).withMessageContaining(argument);
    }

    @Test
    void signalProcessing() {
        assertRefused("sampleRateHz", () -> new Downconverter(0, 0, 2, true));
        assertRefused("frequencyHz", () -> new Downconverter(1e6, Double.NaN, 2, true));
        assertRefused("factor", () -> new Downconverter(1e6, 0, 0, true));
        assertRefused("im", () -> new BandLimitedDecimator(new double[8], new double[7]));
        assertRefused("re", () -> new BandLimitedDecimator(new double[0], new double[0]));
        assertRefused("beta", () -> Window.kaiser(Double.NaN));
        assertRefused("averages", () -> new BinNoise(Window.HANN, 0));
        assertRefused("length", () -> new Fft(0));
    }

    @Test
    void baselinesAndDenoising() {
        assertRefused("lambda", () -> new Baseline(Baseline.Method.ASLS, OptionalDouble.of(-1), Denoiser.AUTOMATIC));
        assertRefused("lambda", () -> BrPls.fit(new double[9], Double.NaN));
        assertRefused("excluded", () -> BrPls.fitAutomatic(new double[9], new boolean[8], 1));
        assertRefused("rows", () -> new Denoiser(-1, 0, true));
    }

    @Test
    void retrieval() {
        Periodogram frame = new Periodogram(64, 1, Window.HANN);
        assertRefused("segment", () -> BandBins.inWhiteNoise(frame, new BinRange(8, 24), 1));
        frame.add(new float[64], new float[64], 0, 64);
        assertRefused("noisePower", () -> BandBins.inWhiteNoise(frame, new BinRange(8, 24), 0));
        assertRefused("bins", () -> BandBins.inWhiteNoise(frame, new BinRange(24, 8), 1));
        BandBins band = BandBins.inWhiteNoise(frame, new BinRange(8, 24), 1);
        assertRefused("range", () -> new ToneSearch(band, new BinRange(12, 10)));
    }
}
