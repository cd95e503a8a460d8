package ionlines.baseline;

import ionlines.dsp.BinNoise;
import ionlines.linalg.Matrices;
import ionlines.linalg.Medians;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The noise under the lines of an averaged periodogram, with its uncertainty. Schottky noise is multiplicative, so the
 * model is a sum of logarithms: a {@link Trend}, a {@link Ripple}, and a smooth curve that bends where it has to.
 *
 * <p>The first guess is the {@link LowerEnvelope}, which BrPLS lifts to the middle of the noise. Once the lines are
 * located, {@link #refit} fits the model to the bins between them.
 */
public final class NoiseFloor implements Floor {
    private static final int MAX_CELLS = 512;
    private static final int MAX_ERROR_CURVES = 6;
    /** An error of the floor that adds less than this share to the variance of a line's area is left out. */
    private static final double NOTICEABLE = 0.08;

    /** A floor that a fit could move by more than this would take on the shape of the line that hides it. */
    private static final double MAX_VARIANCE = 0.3 * 0.3;

    /** The envelope that stands in for a line's cells is off by about four times their noise, and the flanks are too. */
    private static final double LINE_TRUST = 1.0 / 16;

    private final double[] power;
    private final BinNoise noise;
    private final Cells cells;
    private final double minWidthCells;
    private final Ripple ripple;
    private final double[] firstGuess;
    private final LowerEnvelope envelope;
    private final double[] plainEnvelope;
    /** The envelope's highest within two cells. An edge may lie anywhere in its cell, and it takes the lower side. */
    private final double[] highEnvelope;
    /** Carried on across a wide mask, a slope can run far beyond anything that was measured. It stops here. */
    private final double leastLog;

    private double[] logTrend = new double[0];
    private double[] overTrend = new double[0];
    private double[] logLevel;
    private double[] trend;
    private Smoother smoother;
    private double[][] trendErrors = new double[0][];
    private double[] logVariance;
    /** The same for the bins between the cells' middles. */
    private double[] variance;

    private double[] level;

    /**
     * Makes the first estimate.
     *
     * @param power eight or more positive bins
     * @param minWidthBins full width of the narrowest hump of the floor; anything narrower is taken for a line
     */
    public NoiseFloor(double[] power, BinNoise noise, double minWidthBins) {
        this.power = power;
        this.noise = noise;
        cells = new Cells(power.length, noise, MAX_CELLS);
        int count = cells.count();
        minWidthCells = Math.max(2, minWidthBins / cells.width());
        ripple = new Ripple(power, noise, minWidthBins);
        double[] even = ripple.removed(power);
        Cells.Logs logs = cells.logs(even, noise);
        envelope = new LowerEnvelope(even, logs.values(), cells, noise, minWidthCells);
        plainEnvelope = envelope.less(new double[count]);
        highEnvelope = LowerEnvelope.extremes(plainEnvelope, 2, 1);
        double[] lowest = plainEnvelope;
        double[] y = logs.values();
        double[] trusted = logs.weights().clone();
        int top = 0;
        for (int c = 0; c < count; c++) {
            // Cells that plainly hold lines
            if (y[c] > lowest[c] + 4 / Math.sqrt(logs.weights()[c]) + 2 * envelope.scatter()) {
                y[c] = lowest[c];
                Arrays.fill(trusted, Math.max(0, c - 1), Math.min(count, c + 2), LINE_TRUST * logs.weights()[c]);
            }
            top = lowest[c] > lowest[top] ? c : top;
        }
        smoother = Smoothing.even(trusted, count / 2.0);
        trend = Trend.level(count);
        double[] rest = y;
        boolean plain = smoother.explains(rest, minWidthCells);
        if (!plain) {
            double height = Math.max(0.1, lowest[top] - Medians.ranked(lowest.clone(), count, count / 8));
            Trend model = new Trend(y, Smoothing.even(logs.weights(), count / 2.0), minWidthCells);
            trend = model.find(logs.weights(), top + minWidthCells / 2, height, smoother);
            rest = model.removed(trend);
            plain = smoother.explains(rest, minWidthCells);
        }
        followTrend();
        double[] smooth = plain ? smoother.smooth(rest) : BrPls.sketch(rest, Math.max(2, minWidthCells / 3));
        for (int c = 0; c < count; c++) {
            y[c] = logTrend[c] + Math.min(smooth[c], overTrend[c] + 2 * envelope.scatter());
        }
        firstGuess = y;
        leastLog = Medians.ranked(y.clone(), count, 0) - 1;
        logVariance = new double[count];
        variance = logVariance;
        logLevel = firstGuess;
        level = ripple.applied(cells.exponential(logLevel));
    }

    private void followTrend() {
        logTrend = Trend.curve(trend, cells.count());
        overTrend = Trend.isLevel(trend) ? plainEnvelope : envelope.less(logTrend);
    }

    @Override
    public void refit(boolean[] masked) {
        double[] weights = new double[masked.length];
        for (int k = 0; k < weights.length; k++) {
            weights[k] = masked[k] ? 0 : 1;
        }
        refit(new double[masked.length], weights);
    }

    private double[] expected(double[] lines) {
        double[] expected = level.clone();
        Matrices.addScaled(expected, 1, lines);
        return expected;
    }

    @Override
    public void refit(double[] lines, double[] binWeights) {
        if (ripple.isPresent()) {
            ripple.refit(power, expected(lines), binWeights);
            level = ripple.applied(cells.exponential(logLevel));
        }
        Cells.Logs logs = cells.logs(power, expected(lines), binWeights, noise);
        double[] weights = logs.weights();
        double[] y = logs.values();
        for (int c = 0; c < y.length; c++) {
            y[c] = weights[c] > 0 ? y[c] + logLevel[c] : firstGuess[c];
        }
        Smoothing smoothing = new Smoothing(weights, minWidthCells);
        if (!Trend.isLevel(trend)) {
            trend = new Trend(y, smoothing.stiffest(), minWidthCells).refit(trend);
            followTrend();
        }
        double[] rest = y.clone();
        Matrices.addScaled(rest, -1, logTrend);
        smoother = smoothing.bent(rest);
        Matrices.addScaled(y, -1, smoother.residual(rest));
        // The envelope cuts no more than half off a hump of the least width.
        double headroom = Math.log(2) + 3 * envelope.scatter();
        for (int c = 0; c < y.length; c++) {
            double highest = highEnvelope[c] + headroom;
            y[c] = y[c] > highest ? highest : y[c];
            y[c] = y[c] < leastLog ? leastLog : y[c];
        }
        logLevel = y;
        level = ripple.applied(cells.exponential(logLevel));
        trendErrors = new Trend(y, smoother, minWidthCells).errorCurves(trend);
        logVariance = smoother.variance();
        for (double[] curve : trendErrors) {
            for (int c = 0; c < y.length; c++) {
                logVariance[c] += curve[c] * curve[c];
            }
        }
        double[] bends = new double[y.length];
        for (int c = 1; c + 1 < y.length; c++) {
            double bend = (y[c - 1] - 2 * y[c] + y[c + 1]) / 4;
            bends[c] = bend * bend;
        }
        // Straight lines between the cells' middles miss the bends.
        variance = LowerEnvelope.extremes(bends, 1, 1);
        Matrices.addScaled(variance, 1, logVariance);
    }

    @Override
    public double[] level() {
        return level;
    }

    @Override
    public double[] ceiling() {
        double[] higher = new double[cells.count()];
        for (int c = 0; c < higher.length; c++) {
            // No resonance is this steep.
            boolean edge = highEnvelope[c] - plainEnvelope[c] > 2 * 2 / minWidthCells + 2 * envelope.scatter();
            higher[c] =
                    Math.max(logLevel[c], (edge ? highEnvelope[c] : logTrend[c] + overTrend[c]) - envelope.scatter());
        }
        return ripple.applied(cells.exponential(higher));
    }

    @Override
    public double relativeVariance(int bin) {
        return variance[cells.at(bin)];
    }

    @Override
    public double[][] errorCurves(int firstBin, int count) {
        double[] unexplained = logVariance;
        List<double[]> curves = new ArrayList<>();
        // A pivoted Cholesky factorisation, stopped where these bins could not notice the rest.
        while (curves.size() < MAX_ERROR_CURVES) {
            int pivot = cells.at(firstBin);
            for (int c = pivot; c <= cells.at(firstBin + count - 1); c++) {
                pivot = unexplained[c] > unexplained[pivot] ? c : pivot;
            }
            if (unexplained[pivot] * count * noise.shapePerBin() < NOTICEABLE) {
                break;
            }
            double[] unit = new double[unexplained.length];
            unit[pivot] = 1;
            double[] column = smoother.solve(unit);
            for (double[] curve : trendErrors) {
                Matrices.addScaled(column, curve[pivot], curve);
            }
            for (double[] curve : curves) {
                Matrices.addScaled(column, -curve[pivot], curve);
            }
            Matrices.scale(column, 1 / Math.sqrt(unexplained[pivot]));
            unexplained = unexplained.clone();
            for (int c = 0; c < column.length; c++) {
                unexplained[c] -= column[c] * column[c];
            }
            curves.add(column);
        }
        double[][] perBin = Matrices.zeros(curves.size(), count);
        for (int m = 0; m < perBin.length; m++) {
            for (int k = 0; k < count; k++) {
                double here = cells.interpolate(logVariance, firstBin + k);
                perBin[m][k] = cells.interpolate(curves.get(m), firstBin + k)
                        * (here > MAX_VARIANCE ? Math.sqrt(MAX_VARIANCE / here) : 1);
            }
        }
        return perBin;
    }
}
