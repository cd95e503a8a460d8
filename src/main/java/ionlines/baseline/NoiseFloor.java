package ionlines.baseline;

import ionlines.dsp.BinNoise;
import ionlines.fit.BoxScan;
import ionlines.linalg.Matrices;
import ionlines.linalg.Medians;
import ionlines.retrieval.BinRange;
import java.util.List;

/**
 * The noise under the lines of an averaged periodogram, with its uncertainty. Schottky noise is multiplicative, so the
 * model is a sum of logarithms: a {@link Trend}, a {@link Ripple}, {@link Flicker}, and a smooth curve that bends where
 * it has to. It begins as a {@link FirstGuess}, and is fitted again once the lines are known.
 */
public final class NoiseFloor implements Floor {
    private static final int MAX_CELLS = 512;
    private static final int MAX_ERROR_CURVES = 6;

    /** A floor that a fit could move by more than this would take on the shape of the line that hides it. */
    private static final double MAX_VARIANCE = 0.3 * 0.3;

    private final double[] power;
    private final BinNoise noise;
    private final Cells cells;
    private final double minWidthCells;
    private final Ripple ripple;
    /** What 1/f noise multiplies each bin by; empty without it. */
    private final double[] flicker;

    private final double widestLineBins;
    private final double[] firstGuess;
    private final FirstGuess guess;
    private final LowerEnvelope envelope;
    private final double[] plainEnvelope;
    /** The envelope's highest within two cells. An edge may lie anywhere in its cell, and it takes the lower side. */
    private final double[] highEnvelope;
    /** Carried on across a wide mask, a slope can run far beyond anything that was measured. It stops here. */
    private final double leastLog;

    private double[] logTrend = new double[0];
    private double[] overTrend = new double[0];
    private double[] logLevel;
    private List<Feature> trend;
    private Smoother smoother;
    private double[][] trendErrors = new double[0][];
    private double[] logVariance;
    /** The same for the bins between the cells' middles. */
    private double[] variance;

    private double[] level;

    /** Makes the first estimate, for a spectrum that lies far from zero frequency. */
    public NoiseFloor(double[] power, BinNoise noise, double minWidthBins) {
        this(power, noise, minWidthBins, Double.POSITIVE_INFINITY, true);
    }

    /**
     * Makes the first estimate.
     *
     * @param power eight or more positive bins
     * @param minWidthBins full width of the narrowest hump of the floor; anything narrower is taken for a line
     * @param zeroBin where the receiver has zero frequency
     * @param bands whether a wider hump is a line too, if it has the shape of a beam
     */
    public NoiseFloor(double[] power, BinNoise noise, double minWidthBins, double zeroBin, boolean bands) {
        this.power = power;
        this.noise = noise;
        cells = new Cells(power.length, noise, MAX_CELLS);
        int count = cells.count();
        // Through the window, no line is narrower than this.
        double leastBins = 3 * noise.bandwidthBins() + 2;
        minWidthCells = Math.max(2, Math.max(leastBins, minWidthBins) / cells.width());
        flicker = Flicker.gain(power, noise, zeroBin, minWidthBins);
        double[] even = flicker.length == 0 ? power : BoxScan.ratios(power, flicker);
        ripple = new Ripple(even, noise, minWidthBins);
        even = ripple.removed(even);
        FirstGuess first = FirstGuess.of(even, cells, noise, minWidthCells, bands);
        List<Feature> beams = first.beams();
        if (!beams.isEmpty()) {
            even = BoxScan.ratios(even, cells.exponential(Feature.sum(beams, count)));
            first = FirstGuess.of(even, cells, noise, minWidthCells, false);
        }
        // The fit of a line may find it half as wide again.
        widestLineBins = 3
                * cells.width()
                * beams.stream()
                        .mapToDouble(beam -> Math.exp(beam.logWidth()))
                        .max()
                        .orElse(0);
        guess = first;
        envelope = guess.envelope();
        plainEnvelope = envelope.less(new double[count]);
        highEnvelope = LowerEnvelope.extremes(plainEnvelope, 2, 1);
        trend = guess.features();
        followTrend();
        firstGuess = guess.logLevel();
        leastLog = Medians.ranked(firstGuess.clone(), count, 0) - 1;
        smoother = Smoothing.even(Smoother.filled(count, 1), count / 2.0);
        logVariance = new double[count];
        variance = logVariance;
        logLevel = firstGuess;
        level = perBin(logLevel);
    }

    private double[] perBin(double[] logs) {
        double[] bins = ripple.applied(cells.exponential(logs));
        for (int k = 0; k < flicker.length; k++) {
            bins[k] *= flicker[k];
        }
        return bins;
    }

    private void followTrend() {
        logTrend = Feature.sum(trend, cells.count());
        overTrend = trend.isEmpty() ? plainEnvelope : guess.envelopeOver(logTrend);
    }

    @Override
    public double widestLineBins() {
        return widestLineBins;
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
            level = perBin(logLevel);
        }
        Cells.Logs logs = cells.logs(power, expected(lines), binWeights, noise);
        double[] weights = logs.weights();
        double[] y = logs.values();
        for (int c = 0; c < y.length; c++) {
            y[c] = weights[c] > 0 ? y[c] + logLevel[c] : firstGuess[c];
        }
        Smoothing smoothing = new Smoothing(weights, minWidthCells);
        if (!trend.isEmpty()) {
            trend = new Trend(y, smoothing.stiffest(), minWidthCells).fit(trend).point().features;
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
        level = perBin(logLevel);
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
            higher[c] = Math.max(logLevel[c], (edge ? highEnvelope[c] : overTrend[c]) - envelope.scatter());
        }
        return perBin(higher);
    }

    @Override
    public double relativeVariance(int bin) {
        return variance[cells.at(bin)];
    }

    @Override
    public double[][] errorCurves(int firstBin, int count) {
        List<double[]> curves = smoother.errorCurves(
                trendErrors,
                logVariance,
                new BinRange(cells.at(firstBin), cells.at(firstBin + count - 1) + 1),
                NOTICEABLE / (count * noise.shapePerBin()),
                MAX_ERROR_CURVES);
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
