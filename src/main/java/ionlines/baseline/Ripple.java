package ionlines.baseline;

import ionlines.dsp.BinNoise;
import ionlines.dsp.Fft;
import ionlines.linalg.Cholesky;
import ionlines.linalg.Matrices;
import ionlines.linalg.Medians;
import ionlines.linalg.Series;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** A cable's standing wave: sines in the logarithm of the floor, each of which is one peak in that one's transform. */
final class Ripple {
    private static final int MAX_CELLS = 2048;
    /** Two cables, or one wave so deep that it has harmonics. */
    private static final int MAX_WAVES = 3;
    /** Slower waves are left to the smooth floor, and faster ones are not resolved by the cells. */
    private static final int MIN_PERIODS = 4;

    private static final int MIN_PERIOD_CELLS = 5;
    /** How far a peak must stand over the median of its neighbours. Noise does so in one frame of a thousand. */
    private static final double PEAK_RATIO = 30;
    /** Cells further from the trend than this many median distances hold lines. A sine stays within 1.42. */
    private static final double OUTLIER_DISTANCES = 4;
    /** What is known of a wave's depth before a step. Where lines leave only a few cells free, those say less. */
    private static final double STEP_SIGMA = 0.5;

    /** One for each power of two up to twice the cells. Making one takes longer than using it, and they keep no state. */
    private static final List<Fft> TRANSFORMS = IntStream.rangeClosed(0, Integer.numberOfTrailingZeros(2 * MAX_CELLS))
            .mapToObj(power -> new Fft(1 << power))
            .toList();

    private final Cells cells;
    private final BinNoise noise;
    /** For each wave: the factors of its cosine and sine, and its radians per cell. Phases count from the middle. */
    private final List<double[]> waves = new ArrayList<>();

    /** What the waves multiply each bin by; empty without waves. */
    private double[] gain = new double[0];

    /** Looks for waves in a spectrum whose lines are not yet known. */
    Ripple(double[] power, BinNoise noise, double minWidthBins) {
        this.noise = noise;
        cells = new Cells(power.length, noise, Math.min(MAX_CELLS, Math.max(power.length / 4, MAX_CELLS / 8)));
        double[] rest = cells.logs(power, noise).values();
        Matrices.addScaled(
                rest, -1, Medians.running(rest, (int) Math.min(rest.length, minWidthBins / cells.width()) + 1));
        double[] distances = new double[rest.length];
        for (int c = 0; c < rest.length; c++) {
            distances[c] = Math.abs(rest[c]);
        }
        double limit = OUTLIER_DISTANCES * Medians.of(distances, 0, rest.length);
        double[] weights = new double[rest.length];
        for (int c = 0; c < rest.length; c++) {
            weights[c] = distances[c] < limit ? 1 : 0;
        }
        while (waves.size() < MAX_WAVES && addWave(rest, weights)) {
            for (int step = 0; step < 3; step++) {
                improve(waves.get(waves.size() - 1), rest, weights);
            }
        }
        renderGain(power.length);
    }

    private boolean addWave(double[] rest, double[] weights) {
        int size = 4 * Integer.highestOneBit(rest.length - 1);
        double[] series = new double[size];
        for (int c = 0; c < rest.length; c++) {
            series[c] = weights[c] * rest[c];
        }
        TRANSFORMS.get(Integer.numberOfTrailingZeros(size)).forwardReal(series);
        double[] strength = new double[size / 2];
        int first = MIN_PERIODS * size / rest.length;
        int best = first;
        for (int q = first; q < strength.length; q++) {
            strength[q] = series[2 * q] * series[2 * q] + series[2 * q + 1] * series[2 * q + 1];
            best = q < size / MIN_PERIOD_CELLS && strength[q] > strength[best] ? q : best;
        }
        if (2 * best + 1 >= strength.length) {
            return false;
        }
        // A regular row of lines is periodic too, but has a second harmonic nearly as strong as its first.
        double second = Math.max(strength[2 * best], Math.max(strength[2 * best - 1], strength[2 * best + 1]));
        double around = Medians.of(strength, Math.max(first, best - 8 * first), best + 8 * first);
        return strength[best] > Math.max(4 * second, PEAK_RATIO * around)
                && waves.add(new double[] {0, 0, 2 * Math.PI * best / size});
    }

    /** Takes one step of Gauss and Newton, and takes what the wave gained off {@code rest}. */
    private void improve(double[] wave, double[] rest, double[] weights) {
        double[][] rows = Matrices.zeros(4, rest.length);
        for (int c = 0; c < rest.length; c++) {
            double x = c - (rest.length - 1) / 2.0;
            double root = Math.sqrt(weights[c]);
            rows[0][c] = root * Math.cos(wave[2] * x);
            rows[1][c] = root * Math.sin(wave[2] * x);
            rows[2][c] = x * (wave[1] * rows[0][c] - wave[0] * rows[1][c]);
            rows[3][c] = root * rest[c];
            rest[c] += valueAt(wave, x);
        }
        double[][] slopes = {rows[0], rows[1], rows[2]};
        double[][] information = Matrices.gram(slopes);
        information[0][0] += 1 / (STEP_SIGMA * STEP_SIGMA);
        information[1][1] += 1 / (STEP_SIGMA * STEP_SIGMA);
        double[] step = Cholesky.ofSemidefinite(information).solve(Matrices.apply(slopes, rows[3]));
        // The step is only good for a change of phase under a radian or so at the ends.
        step[2] = Math.max(-2.0 / rest.length, Math.min(2.0 / rest.length, step[2]));
        Matrices.addScaled(wave, 1, step);
        for (int c = 0; c < rest.length; c++) {
            rest[c] -= valueAt(wave, c - (rest.length - 1) / 2.0);
        }
    }

    private static double valueAt(double[] wave, double x) {
        return wave[0] * Math.cos(wave[2] * x) + wave[1] * Math.sin(wave[2] * x);
    }

    boolean isPresent() {
        return !waves.isEmpty();
    }

    /** Fits the waves again. {@code expected} is what the bins would hold with the waves as they were. */
    void refit(double[] power, double[] expected, double[] weights) {
        Cells.Logs logs = cells.logs(power, expected, weights, noise);
        // What changes more slowly than the slowest wave is the smooth floor's business.
        double slowest = waves.stream().mapToDouble(wave -> wave[2]).min().orElseThrow();
        double[] rest = Smoothing.even(logs.weights(), 3 / slowest).residual(logs.values());
        waves.forEach(wave -> improve(wave, rest, logs.weights()));
        renderGain(power.length);
    }

    private void renderGain(int bins) {
        gain = new double[waves.isEmpty() ? 0 : bins];
        for (double[] wave : waves) {
            double stepCos = Math.cos(wave[2] / cells.width());
            double stepSin = Math.sin(wave[2] / cells.width());
            double firstRad = wave[2] * (0.5 / cells.width() - cells.count() / 2.0);
            double cos = Math.cos(firstRad);
            double sin = Math.sin(firstRad);
            for (int bin = 0; bin < bins; bin++) {
                gain[bin] += wave[0] * cos + wave[1] * sin;
                double nextCos = cos * stepCos - sin * stepSin;
                sin = cos * stepSin + sin * stepCos;
                cos = nextCos;
            }
        }
        for (int bin = 0; bin < gain.length; bin++) {
            gain[bin] = Series.exp(gain[bin]);
        }
    }

    /** Multiplies each bin by the ripple, in place. */
    double[] applied(double[] bins) {
        for (int bin = 0; bin < gain.length; bin++) {
            bins[bin] *= gain[bin];
        }
        return bins;
    }

    /** Returns the bins over the ripple, which may be the bins themselves. */
    double[] removed(double[] bins) {
        double[] even = waves.isEmpty() ? bins : bins.clone();
        for (int bin = 0; bin < gain.length; bin++) {
            even[bin] /= gain[bin];
        }
        return even;
    }
}
