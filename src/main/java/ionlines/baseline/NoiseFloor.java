package ionlines.baseline;

import ionlines.dsp.BinNoise;
import ionlines.linalg.Matrices;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Gamma;

/**
 * The noise under the lines of an averaged periodogram, with its uncertainty.
 *
 * <p>Schottky noise is multiplicative, so everything happens on the logarithm, on a grid of cells that keeps the system
 * well conditioned. BrPLS gives the first curve, knowing nothing of the lines. It runs a little low and has no errors,
 * so once the lines are located {@link #refit} fits the bins between them by their gamma likelihood.
 */
public final class NoiseFloor implements Floor {
    private static final int MAX_CELLS = 512;
    private static final int MIN_CELLS = 4;
    /** Gamma shape that a cell should reach for its logarithm to be nearly Gaussian. */
    static final double CELL_SHAPE = 8;

    private static final int MAX_ERROR_CURVES = 6;

    private final double[] power;
    private final BinNoise noise;
    private final int cells;
    private final double cellBins;
    private final double minWidthCells;
    private final double minScaleCells;
    private final double[] firstGuess;
    /** Carried on across a wide mask, a slope can run far beyond anything that was measured. */
    private final double lowestLog;

    private final double highestLog;
    private double[] logLevel;
    private double[] resonance;
    private Smoother smoother;
    private double[][] resonanceErrors = new double[0][];
    private double[] logVariance;
    private double[] level;

    /**
     * Makes the first estimate.
     *
     * @param power eight or more positive bins
     * @param minWidthBins full width of the narrowest resonance; anything narrower is taken for a line
     */
    public NoiseFloor(double[] power, BinNoise noise, double minWidthBins) {
        this.power = power;
        this.noise = noise;
        int wanted = (int) Math.min(power.length / 2.0, power.length * noise.shapePerBin() / CELL_SHAPE);
        cells = Math.max(MIN_CELLS, Math.min(MAX_CELLS, wanted));
        cellBins = (double) power.length / cells;
        minWidthCells = Math.max(2, minWidthBins / cellBins);
        minScaleCells = Math.max(1, minWidthCells / 16);

        double shape = noise.shape((int) cellBins);
        double[] y = new double[cells];
        // The log of a mean of few averages is biased low.
        double bias = Gamma.digamma(shape) - Math.log(shape);
        for (int c = 0; c < cells; c++) {
            y[c] = Math.log(Matrices.sum(power, start(c), start(c + 1)) / (start(c + 1) - start(c))) - bias;
        }
        boolean[] steep = tooSteep(y, 1 / Math.sqrt(shape));
        double[] weights = new double[cells];
        Arrays.setAll(weights, c -> steep[c] ? 0 : cellBins * noise.shapePerBin());
        smoother = smoother(weights, cells / 2.0);

        // Medians keep narrow lines from pulling the resonance.
        double[] medians = Medians.running(y, (int) (minWidthCells / 8));
        Resonance model = new Resonance(medians, smoother, minWidthCells / 2);
        resonance = model.fit(resonanceStarts(medians, steep));
        double[] rest = new Resonance(y, smoother, minWidthCells / 2).removed(resonance);
        double[] smooth = BrPls.sketch(rest, steep, 2 * minScaleCells);
        firstGuess = new double[cells];
        Arrays.setAll(firstGuess, c -> y[c] - rest[c] + smooth[c]);
        lowestLog = Arrays.stream(firstGuess).min().orElseThrow() - 1;
        highestLog = Math.log(Matrices.max(power));
        logLevel = firstGuess.clone();
        logVariance = new double[cells];
        level = levelPerBin();
    }

    private int start(int cell) {
        return (int) Math.round(cell * cellBins);
    }

    private static Smoother smoother(double[] weights, double scaleCells) {
        return new Smoother(
                weights, Math.pow(scaleCells, 4) * Matrices.sum(weights, 0, weights.length) / weights.length);
    }

    /** Marks cells that rise faster than the narrowest resonance can: they are lines, however broad. */
    private boolean[] tooSteep(double[] y, double sigma) {
        double slope = 2 / minWidthCells;
        double[] envelope = Medians.running(y, 2);
        for (int c = 1; c < cells; c++) {
            envelope[c] = Math.min(envelope[c], envelope[c - 1] + slope);
        }
        for (int c = cells - 2; c >= 0; c--) {
            envelope[c] = Math.min(envelope[c], envelope[c + 1] + slope);
        }
        boolean[] steep = new boolean[cells];
        int left = cells;
        for (int c = 0; c < cells; c++) {
            steep[c] = y[c] > envelope[c] + 4 * sigma + 0.1;
            left -= steep[c] ? 1 : 0;
        }
        return left >= 3 ? steep : new boolean[cells];
    }

    private List<double[]> resonanceStarts(double[] y, boolean[] steep) {
        double[] calm = IntStream.range(0, cells)
                .filter(c -> !steep[c])
                .mapToDouble(c -> y[c])
                .toArray();
        int[] calmCells = IntStream.range(0, cells).filter(c -> !steep[c]).toArray();
        double[] smooth = Medians.running(calm, (int) (minWidthCells / 2));
        int top = 0;
        for (int i = 1; i < smooth.length; i++) {
            top = smooth[i] > smooth[top] ? i : top;
        }
        double height = Math.max(0.1, smooth[top] - Arrays.stream(smooth).min().orElseThrow());
        return List.of(
                new double[] {height, calmCells[top], Math.log(cells / 20.0)},
                new double[] {height, calmCells[top], Math.log(cells / 5.0)});
    }

    /** Fits the floor to the bins that are not {@code masked}, with the smoothness of greatest marginal likelihood. */
    @Override
    public void refit(boolean[] masked) {
        double[] y = new double[cells];
        double[] weights = new double[cells];
        for (int c = 0; c < cells; c++) {
            int count = 0;
            double sum = 0;
            for (int bin = start(c), end = start(c + 1); bin < end; bin++) {
                if (!masked[bin]) {
                    count++;
                    sum += power[bin] / level[bin];
                }
            }
            // A faint trust in the first guess keeps the system solvable when lines cover everything.
            weights[c] = count == 0 ? 1.0 / cells : count * noise.shapePerBin();
            y[c] = count == 0 ? firstGuess[c] : logLevel[c] + scoringStep(sum / count, weights[c]);
        }
        List<double[]> starts = resonance[0] > 0 ? List.of(resonance) : List.of();
        smoother = smoother(weights, cells / 2.0);
        Resonance model = new Resonance(y, smoother, minWidthCells / 2);
        resonance = model.fit(starts);
        double[] rest = model.removed(resonance);
        double bestCost = smoother.marginalCost(rest);
        for (double scale = cells / 3.0; scale >= minScaleCells; scale /= 1.3) {
            Smoother candidate = smoother(weights, scale);
            double cost = candidate.marginalCost(rest);
            if (cost < bestCost) {
                bestCost = cost;
                smoother = candidate;
            }
        }
        logLevel = y;
        Matrices.addScaled(logLevel, -1, smoother.residual(rest));
        resonanceErrors = new Resonance(y, smoother, minWidthCells / 2).errorCurves(resonance);
        logVariance = smoother.variance();
        for (double[] curve : resonanceErrors) {
            Arrays.setAll(logVariance, c -> logVariance[c] + curve[c] * curve[c]);
        }
        level = levelPerBin();
    }

    /** The working response of a gamma fit, tempered so that a missed line or a notch cannot throw the curve. */
    private static double scoringStep(double ratio, double shape) {
        double step = ratio < 4 ? ratio - 1 : 3 + Math.log(ratio / 4);
        return Math.max(step, -6 / Math.sqrt(shape));
    }

    private double[] levelPerBin() {
        double[] perBin = new double[power.length];
        for (int c = 0; c < cells; c++) {
            logLevel[c] = Math.max(lowestLog, Math.min(highestLog, logLevel[c]));
        }
        // Between two cells' middles, the level grows by one factor from bin to bin.
        for (int left = 0, bin = 0; left + 1 < cells; left++) {
            int end = left + 2 == cells ? perBin.length : (int) Math.ceil((left + 1.5) * cellBins - 0.5);
            double factor = Math.exp((logLevel[left + 1] - logLevel[left]) / cellBins);
            for (double value = Math.exp(interpolate(logLevel, bin)); bin < end; bin++, value *= factor) {
                perBin[bin] = value;
            }
        }
        return perBin;
    }

    private double interpolate(double[] perCell, int bin) {
        double at = (bin + 0.5) / cellBins - 0.5;
        int left = Math.max(0, Math.min(cells - 2, (int) at));
        return perCell[left] + (at - left) * (perCell[left + 1] - perCell[left]);
    }

    @Override
    public double[] level() {
        return level;
    }

    @Override
    public double relativeVariance(int bin) {
        return logVariance[cellOf(bin)];
    }

    private int cellOf(int bin) {
        return Math.min(cells - 1, (int) (bin / cellBins));
    }

    @Override
    public double[][] errorCurves(int firstBin, int count) {
        double[] unexplained = logVariance.clone();
        List<double[]> curves = new ArrayList<>();
        // A pivoted Cholesky factorisation, stopped where these bins could not notice the rest.
        while (curves.size() < MAX_ERROR_CURVES) {
            int pivot = cellOf(firstBin);
            for (int c = pivot; c <= cellOf(firstBin + count - 1); c++) {
                pivot = unexplained[c] > unexplained[pivot] ? c : pivot;
            }
            if (unexplained[pivot] * count * noise.shapePerBin() < 0.02) {
                break;
            }
            double[] unit = new double[cells];
            unit[pivot] = 1;
            double[] column = smoother.solve(unit);
            for (double[] curve : resonanceErrors) {
                Matrices.addScaled(column, curve[pivot], curve);
            }
            for (double[] curve : curves) {
                Matrices.addScaled(column, -curve[pivot], curve);
            }
            double scale = 1 / Math.sqrt(unexplained[pivot]);
            Arrays.setAll(column, c -> column[c] * scale);
            Arrays.setAll(unexplained, c -> unexplained[c] - column[c] * column[c]);
            curves.add(column);
        }
        return curves.stream()
                .map(curve -> IntStream.range(firstBin, firstBin + count)
                        .mapToDouble(bin -> interpolate(curve, bin))
                        .toArray())
                .toArray(double[][]::new);
    }
}
