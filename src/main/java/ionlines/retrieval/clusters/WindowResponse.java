package ionlines.retrieval.clusters;

import ionlines.dsp.Fft;
import ionlines.dsp.Window;
import ionlines.linalg.Matrices;
import ionlines.retrieval.BinRange;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/** Works out what a line adds to a windowed periodogram, side lobes included. Not thread-safe. */
public final class WindowResponse {
    /** From this standard deviation on, the window only adds its variance to a Gaussian, unless its side lobes show. */
    private static final double WIDE_SIGMA_BINS = 0.8;
    /** Side lobes show when they are this many times the least that is worked out. */
    private static final double SHOWING = 100;
    /** Further away, side lobes are so even that they pass for floor. */
    private static final int LEAK_BINS = 512;

    /** A transform, and the window's autocorrelation at lags of one segment over the transform's length. */
    private record Grid(Fft fft, double[] windowCorrelation) {}

    private final Window window;
    /** Sizes are powers of two, so this holds twice the largest at most. */
    private final Map<Integer, Grid> grids = new HashMap<>();
    /** The most of a tone's power that reaches a bin at each distance or beyond. */
    private final double[] leak = new double[LEAK_BINS];

    private final double variance;

    public WindowResponse(Window window) {
        this.window = window;
        double[] lobes = powerOf(window.samples(2 * LEAK_BINS));
        double area = Matrices.sum(lobes, 0, lobes.length) / 2;
        for (int d = LEAK_BINS - 1; d >= 0; d--) {
            double here = Math.max(lobes[4 * d], lobes[4 * d + 2]) / area;
            leak[d] = d + 1 < LEAK_BINS ? Math.max(here, leak[d + 1]) : here;
        }
        // At the lag that matters most to the narrowest of the wide lines.
        variance = -Math.log(grid(64).windowCorrelation()[5]) / (2 * Math.pow(Math.PI * 5 / 64, 2));
    }

    /** Returns the variance, in bins², that the window adds to a line. */
    public double variance() {
        return variance;
    }

    /** Returns what the line adds to those of the bins where that is more than {@code least}. */
    public Curve values(Shape shape, BinRange bins, double least) {
        return curves(shape, bins, least, 1)[0];
    }

    /** Returns the derivatives by the first {@code count} parameters. The first, by log power, is the value itself. */
    public Curve[] curves(Shape shape, BinRange bins, double least, int count) {
        double depth = Math.log(1 + shape.power() / least);
        double coreBins = Math.sqrt(2 * depth * (shape.variance() + variance));
        boolean wide = shape.isGaussian()
                && shape.variance() >= WIDE_SIGMA_BINS * WIDE_SIGMA_BINS
                && leakBins(SHOWING * least / shape.power()) < 0.7 * coreBins;
        double reach = wide
                ? coreBins
                : Math.hypot(coreBins, leakBins(least / shape.power()))
                        + shape.profile().reach(shape.extras(), depth);
        BinRange near = BinRange.around(shape.centre(), shape.centre(), Math.min(1e9, reach))
                .within(bins);
        double[][] rows = Matrices.zeros(count, Math.max(0, near.count()));
        if (wide) {
            fillGaussian(shape, near.from(), rows);
        } else if (near.count() > 0) {
            fillExactly(shape, near, reach, depth, rows);
        }
        Curve[] curves = new Curve[count];
        for (int p = 0; p < count; p++) {
            curves[p] = new Curve(near.from(), rows[p]);
        }
        return curves;
    }

    private int leakBins(double share) {
        int bins = 1;
        while (bins < LEAK_BINS && leak[bins] > share) {
            bins += 1 + bins / 8;
        }
        return bins;
    }

    private void fillGaussian(Shape shape, int firstBin, double[][] rows) {
        double inverse = 1 / (shape.variance() + variance);
        double x = firstBin - shape.centre();
        double value = shape.power() * Math.sqrt(inverse / (2 * Math.PI)) * Math.exp(-x * x * inverse / 2);
        double growth = Math.exp(-(x + 0.5) * inverse);
        double slowing = Math.exp(-inverse);
        double[] values = rows[0];
        for (int k = 0; k < values.length; k++, value *= growth, growth *= slowing) {
            values[k] = value;
        }
        double byWidth = shape.offsetWidth() * inverse;
        for (int k = 0; k < values.length && rows.length > 1; k++, x++) {
            rows[1][k] = values[k] * x * inverse;
            rows[2][k] = values[k] * (x * x * inverse - 1) * byWidth;
        }
    }

    /** Transforms the product of the line's and the window's autocorrelation. */
    private void fillExactly(Shape shape, BinRange near, double reach, double depth, double[][] rows) {
        // The result repeats. The repeats must be out of reach or, of a tail that leaves the bins, well beyond them.
        double furthest = Math.max(shape.centre() - near.from(), near.to() - shape.centre());
        int size = 2 * Integer.highestOneBit((int) Math.max(16, Math.min(furthest + reach, 1.5 * near.count() + 32)));
        Grid grid = grids.computeIfAbsent(size, this::grid);
        double[][] series = Matrices.zeros((rows.length + 1) / 2, 2 * size);
        double[] terms = new double[2 * shape.parameterCount() + 2];
        double stepRad = 2 * Math.PI * (shape.centre() - near.from()) / size;
        double stepCos = Math.cos(stepRad);
        double stepSin = Math.sin(stepRad);
        double cos = 1.0 / size;
        double sin = 0;
        double lastLag = Math.sqrt((depth + 2) / (2 * Math.PI * Math.PI * shape.variance()));
        for (int m = 0, lags = (int) Math.min(size, lastLag * size + 1); m < lags; m++) {
            double weight = grid.windowCorrelation()[m];
            shape.correlation((double) m / size, weight * cos, weight * sin, rows.length, terms);
            // An odd row has no partner.
            terms[2 * rows.length] = 0;
            terms[2 * rows.length + 1] = 0;
            for (int s = 0; s < series.length; s++) {
                addPair(series[s], m, terms, 4 * s);
            }
            double nextCos = cos * stepCos - sin * stepSin;
            sin = cos * stepSin + sin * stepCos;
            cos = nextCos;
        }
        for (int p = 0; p < rows.length; p++) {
            if (p % 2 == 0) {
                grid.fft().forward(series[p / 2]);
            }
            everyOther(series[p / 2], p % 2, rows[p]);
        }
        double[] values = rows[0];
        for (int k = 0; k < values.length && shape.profile() == Profile.LORENTZIAN; k++) {
            values[k] -= repeats(shape, near.from() + k, size);
        }
        for (int k = 0; k < values.length; k++) {
            values[k] = values[k] > 0 ? values[k] : 0;
        }
    }

    private static void everyOther(double[] pairs, int first, double[] out) {
        for (int k = 0; k < out.length; k++) {
            out[k] = pairs[2 * k + first];
        }
    }

    /** Lorentzian tails reach round the period. Their repeats sum in closed form. */
    private static double repeats(Shape shape, int bin, int period) {
        double x = Math.PI * (bin - shape.centre()) / period;
        double sum = Math.abs(x) < 1e-3 ? 1.0 / 3 : 1 / (Math.sin(x) * Math.sin(x)) - 1 / (x * x);
        return shape.power() * shape.extras()[0] * Math.PI * sum / ((double) period * period);
    }

    /** Adds lags m and -m of two Hermitian sequences, as a + ib: one transform then gives both real results. */
    private static void addPair(double[] series, int m, double[] terms, int at) {
        int mirror = -2 * m & (series.length - 1);
        series[2 * m] += terms[at] - terms[at + 3];
        series[2 * m + 1] += terms[at + 1] + terms[at + 2];
        series[mirror] += terms[at] + terms[at + 3];
        series[mirror + 1] += terms[at + 2] - terms[at + 1];
    }

    /** Returns a taper's power response at every half bin, as complex numbers. */
    private static double[] powerOf(double[] taper) {
        double[] series = new double[4 * taper.length];
        for (int i = 0; i < taper.length; i++) {
            series[2 * i] = taper[i];
        }
        new Fft(2 * taper.length).forward(series);
        for (int i = 0; i < series.length; i += 2) {
            series[i] = series[i] * series[i] + series[i + 1] * series[i + 1];
            series[i + 1] = 0;
        }
        return series;
    }

    private Grid grid(int size) {
        double[] series = powerOf(window.samples(size));
        new Fft(2 * size).forward(series);
        double[] correlation = new double[size];
        Arrays.setAll(correlation, m -> series[2 * m] / series[0]);
        // Lag zero is its own mirror image, and so is added twice.
        correlation[0] /= 2;
        return new Grid(new Fft(size), correlation);
    }
}
