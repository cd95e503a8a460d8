package ionlines.retrieval;

import ionlines.dsp.Fft;
import ionlines.dsp.Window;
import ionlines.linalg.Matrices;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Works out what a component adds to a windowed periodogram, side lobes included. Not thread-safe. */
final class WindowedShapes {
    /** A transform, and the window's autocorrelation at lags of one segment over the transform's length. */
    private record Grid(Fft fft, double[] windowCorrelation) {}

    private final Window window;
    /** Sizes are powers of two, so this holds twice the largest at most. */
    private final Map<Integer, Grid> grids = new HashMap<>();

    WindowedShapes(Window window) {
        this.window = window;
    }

    double[] values(Component component, BinRange bins) {
        return render(component, bins, false)[0];
    }

    /** Returns the sum of the components. */
    double[] values(List<Component> components, BinRange bins) {
        double[] sum = new double[bins.count()];
        components.forEach(component -> Matrices.addScaled(sum, 1, values(component, bins)));
        return sum;
    }

    /** Returns one row per parameter; the first, by log power, is the value itself. */
    double[][] derivatives(Component component, BinRange bins) {
        return Arrays.copyOf(render(component, bins, true), component.parameterCount());
    }

    private double[][] render(Component component, BinRange bins, boolean derivatives) {
        // The result repeats after this many bins, so the repeats of the tails must be well away.
        int size = Integer.highestOneBit(2 * bins.count() + 31) * 2;
        Grid grid = grids.computeIfAbsent(size, this::grid);
        double[][] series = Matrices.zeros(derivatives ? 2 : 1, 2 * size);
        fillLags(component, bins.from(), grid.windowCorrelation(), series);
        double[][] rows = Matrices.zeros(2 * series.length, bins.count());
        for (int s = 0; s < series.length; s++) {
            grid.fft().forward(series[s]);
            for (int k = 0; k < bins.count(); k++) {
                rows[2 * s][k] = series[s][2 * k];
                rows[2 * s + 1][k] = series[s][2 * k + 1];
            }
        }
        if (component.profile() == Component.Profile.LORENTZIAN) {
            removeRepeats(component, bins, size, rows);
        }
        for (int k = 0; k < bins.count(); k++) {
            rows[0][k] = Math.max(0, rows[0][k]);
        }
        return rows;
    }

    private static void fillLags(Component component, int firstBin, double[] windowCorrelation, double[][] series) {
        int size = windowCorrelation.length;
        double step = 1.0 / size;
        double[] envelope = new double[3];
        double stepRad = 2 * Math.PI * (component.centre() - firstBin) * step;
        double stepCos = Math.cos(stepRad);
        double stepSin = Math.sin(stepRad);
        double cos = 1;
        double sin = 0;
        double gaussian = 1;
        double fall = component.gaussianAt(step);
        double steepening = fall * fall;
        int lags = (int) Math.min(size, component.maxLag() * size + 1);
        for (int m = 0; m < lags; m++) {
            double lag = m * step;
            component.envelope(lag, gaussian, envelope);
            double weight = windowCorrelation[m] * step;
            double re = weight * cos;
            double im = weight * sin;
            double turn = 2 * Math.PI * lag * envelope[0];
            addPair(series[0], m, re * envelope[0], im * envelope[0], -im * turn, re * turn);
            if (series.length > 1) {
                addPair(series[1], m, re * envelope[1], im * envelope[1], re * envelope[2], im * envelope[2]);
            }
            double nextCos = cos * stepCos - sin * stepSin;
            sin = cos * stepSin + sin * stepCos;
            cos = nextCos;
            gaussian *= fall;
            fall *= steepening;
        }
    }

    /** Lorentzian tails reach round the period. Their repeats sum in closed form. */
    private static void removeRepeats(Component component, BinRange bins, int period, double[][] rows) {
        for (int k = 0; k < bins.count(); k++) {
            double x = Math.PI * (bins.from() + k - component.centre()) / period;
            double repeats = Math.abs(x) < 1e-3 ? 1.0 / 3 : 1 / (Math.sin(x) * Math.sin(x)) - 1 / (x * x);
            double perHalfWidth = component.power() * Math.PI * repeats / ((double) period * period);
            rows[0][k] -= perHalfWidth * component.extraBins();
            if (rows.length > 3) {
                rows[3][k] -= perHalfWidth;
            }
        }
    }

    /** Adds lags m and -m of two Hermitian sequences, as a + ib: one transform then gives both real results. */
    private static void addPair(double[] series, int m, double aRe, double aIm, double bRe, double bIm) {
        int mirror = -2 * m & (series.length - 1);
        series[2 * m] += aRe - bIm;
        series[2 * m + 1] += aIm + bRe;
        series[mirror] += aRe + bIm;
        series[mirror + 1] += bRe - aIm;
    }

    private Grid grid(int size) {
        double[] taper = window.samples(size);
        double[] series = new double[4 * size];
        for (int i = 0; i < size; i++) {
            series[2 * i] = taper[i];
        }
        Fft twice = new Fft(2 * size);
        twice.forward(series);
        for (int i = 0; i < series.length; i += 2) {
            series[i] = series[i] * series[i] + series[i + 1] * series[i + 1];
            series[i + 1] = 0;
        }
        twice.forward(series);
        double[] correlation = new double[size];
        Arrays.setAll(correlation, m -> series[2 * m] / series[0]);
        // Lag zero is its own mirror image, and so is added twice.
        correlation[0] /= 2;
        return new Grid(new Fft(size), correlation);
    }
}
