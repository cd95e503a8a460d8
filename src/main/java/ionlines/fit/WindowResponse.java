package ionlines.fit;

import ionlines.dsp.Fft;
import ionlines.dsp.Window;
import ionlines.linalg.Matrices;
import ionlines.retrieval.BinRange;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/** Works out what a line adds to a windowed periodogram, side lobes included. Not thread-safe. */
public final class WindowResponse implements Response {
    /** From this standard deviation on, the window only adds its variance to a Gaussian, unless its side lobes show. */
    private static final double WIDE_SIGMA_BINS = 0.8;
    /** Side lobes show when they are this many times the least that is worked out. */
    private static final double SHOWING = 100;
    /** Further away, side lobes fall with the square of the distance or faster. */
    private static final int LEAK_BINS = 512;
    /** And beyond this, they are so even that they pass for floor. */
    private static final int FAR_BINS = 4096;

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

    @Override
    public double variance() {
        return variance;
    }

    @Override
    public Curve[] curves(Mixture mixture, BinRange bins, double least) {
        return spread(mixture.count() > 2 ? mixture.thinned(variance) : mixture, bins, least);
    }

    private Curve[] spread(Mixture mixture, BinRange bins, double least) {
        double[] reaches = new double[mixture.count()];
        boolean[] wide = new boolean[reaches.length];
        double[] all = {Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY};
        double[] exact = all.clone();
        for (int j = 0; j < reaches.length; j++) {
            double share = least / mixture.power(j);
            double own = mixture.variances()[j];
            double coreBins = Math.sqrt(2 * Math.log(1 + 1 / share) * (own + variance));
            wide[j] = SHOWING * share > 1
                    || own > Math.pow(bins.count() / 4.0, 2) + 4
                    || (own >= WIDE_SIGMA_BINS * WIDE_SIGMA_BINS && leakBins(SHOWING * share) < 0.7 * coreBins);
            double leakBins = wide[j] ? 0 : leakBins(share);
            reaches[j] = Math.sqrt(coreBins * coreBins + leakBins * leakBins);
            cover(all, mixture.means()[j], reaches[j]);
            if (!wide[j]) {
                cover(exact, mixture.means()[j], reaches[j]);
            }
        }
        BinRange near = within(all, bins);
        Curve[] curves = new Curve[mixture.rows().length];
        for (int p = 0; p < curves.length; p++) {
            curves[p] = new Curve(near.from(), new double[near.count()]);
        }
        if (within(exact, bins).count() > 0) {
            fillExactly(mixture, wide, exact, within(exact, bins), least, curves);
        }
        for (int j = 0; j < reaches.length; j++) {
            if (wide[j]) {
                Response.addGaussian(mixture, j, mixture.variances()[j] + variance, reaches[j], curves);
            }
        }
        return curves;
    }

    private static void cover(double[] span, double middle, double reach) {
        span[0] = Math.min(span[0], middle - reach);
        span[1] = Math.max(span[1], middle + reach);
    }

    private static BinRange within(double[] span, BinRange bins) {
        int from = (int) Math.min(bins.to(), Math.max(bins.from(), Math.ceil(span[0])));
        return new BinRange(from, (int) Math.max(from, Math.min(bins.to(), Math.floor(span[1]) + 1)));
    }

    private double leakBins(double share) {
        int bins = 1;
        while (bins < LEAK_BINS && leak[bins] > share) {
            bins += 1 + bins / 8;
        }
        return bins < LEAK_BINS ? bins : Math.min(FAR_BINS, LEAK_BINS * Math.sqrt(1 + leak[LEAK_BINS - 1] / share));
    }

    /** Transforms the product of the window's autocorrelation and that of the Gaussians that are not wide. */
    private void fillExactly(Mixture mixture, boolean[] wide, double[] span, BinRange near, double least, Curve[] out) {
        // The result repeats. The repeats must be out of reach or, of a tail that leaves the bins, well beyond them.
        double period = Math.min(Math.max(span[1] - near.from(), near.to() - span[0]), 1.5 * near.count() + 32);
        int size = 2 * Integer.highestOneBit((int) Math.max(16, period));
        Grid grid = grids.computeIfAbsent(size, this::grid);
        double[][] lags = Matrices.zeros(out.length, 2 * size);
        int used = 0;
        for (int j = 0; j < wide.length; j++) {
            if (!wide[j]) {
                double depth = Math.log(1 + mixture.power(j) / least) + 2;
                double lastLag = Math.sqrt(depth / (2 * Math.PI * Math.PI * mixture.variances()[j]));
                int count = (int) Math.min(size, lastLag * size + 1);
                fillLags(mixture, j, mixture.means()[j] - near.from(), count, lags);
                used = Math.max(used, count);
            }
        }
        for (int p = 0; p < out.length; p += 2) {
            double[] series = fillPair(lags[p], lags[Math.min(p + 1, out.length - 1)], grid.windowCorrelation(), used);
            grid.fft().forward(series);
            for (int part = 0; part < 2 && p + part < out.length; part++) {
                double[] values = out[p + part].values();
                for (int k = 0, at = near.from() - out[p].from(); k < near.count(); k++) {
                    double value = series[2 * k + part];
                    values[at + k] = p + part > 0 || value > 0 ? value : 0;
                }
            }
        }
    }

    private static void fillLags(Mixture mixture, int gaussian, double place, int count, double[][] lags) {
        int size = lags[0].length / 2;
        double stepRad = 2 * Math.PI / size;
        double fall = Math.exp(-stepRad * stepRad * mixture.variances()[gaussian] / 2);
        double stepRe = fall * Math.cos(stepRad * place);
        double stepIm = fall * Math.sin(stepRad * place);
        double re = 1.0 / size;
        double im = 0;
        for (int m = 0; m < count; m++) {
            mixture.addCorrelation(gaussian, m * stepRad, re, im, lags, 2 * m);
            double next = re * stepRe - im * stepIm;
            im = re * stepIm + im * stepRe;
            re = next;
            stepRe *= fall * fall;
            stepIm *= fall * fall;
        }
    }

    /** Puts lags m and -m of two Hermitian sequences together as a + ib: one transform then gives both real results. */
    private static double[] fillPair(double[] a, double[] b, double[] weights, int count) {
        double[] series = new double[a.length];
        for (int m = 0; m < count; m++) {
            int mirror = -2 * m & (series.length - 1);
            series[2 * m] += weights[m] * (a[2 * m] - b[2 * m + 1]);
            series[2 * m + 1] += weights[m] * (a[2 * m + 1] + b[2 * m]);
            series[mirror] += weights[m] * (a[2 * m] + b[2 * m + 1]);
            series[mirror + 1] += weights[m] * (b[2 * m] - a[2 * m + 1]);
        }
        return series;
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
