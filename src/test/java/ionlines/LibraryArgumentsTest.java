package ionlines;

import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import ionlines.baseline.Baseline;
import ionlines.baseline.BrPls;
import ionlines.comb.Comb;
import ionlines.comb.CombFinder;
import ionlines.comb.DirectSum;
import ionlines.comb.HarmonicSum;
import ionlines.decay.SignalDiagonalization;
import ionlines.decay.TransientFinder;
import ionlines.denoise.Bump;
import ionlines.denoise.Denoiser;
import ionlines.dsp.BandLimitedDecimator;
import ionlines.dsp.BinNoise;
import ionlines.dsp.Downconverter;
import ionlines.dsp.Fft;
import ionlines.dsp.Periodogram;
import ionlines.dsp.Window;
import ionlines.retrieval.BandBins;
import ionlines.retrieval.BinRange;
import ionlines.retrieval.LineFinder;
import ionlines.retrieval.LineSearch;
import ionlines.retrieval.ToneSearch;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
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

    @Test
    void samplesThatAreNoNumbers() {
        double[] samples = new double[256];
        samples[7] = Double.NaN;
        assertRefused("re[7]", () -> new BandLimitedDecimator(samples, new double[0]));
        assertRefused(
                "im[7]",
                () -> new TransientFinder(List.of(new TransientFinder.Range(0, 0.5)), 0.01, true, IntStream::sequential)
                        .find(new double[256], samples));
        Comb comb = new Comb(0.25, List.of(0.1), 0, 0.02, true);
        assertRefused(
                "signals[0][7]",
                () -> new CombFinder(comb, List.of(new CombFinder.Range(0.04, 0.05)), 0.01, true)
                        .find(new double[][] {samples}));
        assertRefused(
                "signal[7]",
                () -> new HarmonicSum(samples, 0, comb, 0, 4, new Fft(HarmonicSum.transformLength(256, comb))));
        assertRefused("signal", () -> DirectSum.at(samples, 0, comb, 0, 0.05));
        assertRefused("curve[7]", () -> Bump.all(samples));
    }

    @Test
    void framesThatCannotBeAnalysed() {
        BinRange all = new BinRange(0, 64);
        LineSearch search = new LineSearch(all, List.of(all), 0.01, 0, true, 8);
        LineFinder finder = new LineFinder(Window.HANN);
        Periodogram frame = new Periodogram(64, 2, Window.HANN);
        assertRefused("segment", () -> finder.find(frame, search));
        float[] samples = new float[64];
        frame.add(samples, samples, 0, 64);
        assertRefused("all zero", () -> finder.find(frame, search));
        samples[7] = Float.NaN;
        frame.add(samples, samples, 0, 64);
        assertRefused("not finite", () -> finder.find(frame, search));
        assertRefused("not finite", () -> BandBins.inWhiteNoise(frame, new BinRange(8, 24), 1));
    }

    @Test
    void frequenciesInHertz() {
        assertRefused("range", () -> new TransientFinder.Range(1e3, 5e5));
        assertRefused("range", () -> new CombFinder.Range(1e3, 5e5));
        Comb comb = new Comb(0.25, List.of(0.1), 0, 0.02, true);
        assertRefused("frequency", () -> DirectSum.at(new double[256], 0, comb, 0, 5e5));
        assertRefused("frequency", () -> DirectSum.at(new double[256], 0, comb, 0, -0.1));
        BandLimitedDecimator record = new BandLimitedDecimator(new double[256], new double[0]);
        assertRefused("count", () -> SignalDiagonalization.poles(record, 0, 500_000, 1));
    }
}
