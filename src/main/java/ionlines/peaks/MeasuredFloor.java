package ionlines.peaks;

import ionlines.baseline.Baseline;
import ionlines.baseline.Floor;
import ionlines.baseline.Smoother;
import ionlines.baseline.Smoothing;
import ionlines.linalg.Matrices;
import ionlines.peaks.Noise.Law;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The floor of a ready-made spectrum, and the noise that is measured with it. It starts as a baseline method's curve, and
 * is then fitted as a smooth curve through cells, on the scale where the noise is even. A curve that the user has chosen
 * keeps its shape, and what the smooth curve would add to it counts as its error.
 */
final class MeasuredFloor implements Floor {
    private static final int MAX_CELLS = 512;

    /** The floor and the size of the noise depend on each other, and are found in turn so many times. */
    private static final int ROUNDS = 3;

    /** The narrowest hump that the floor follows everywhere, as a share of the spectrum. */
    private static final double HUMP_SHARE = 1.0 / 16;

    /** A floor that bulges under the lines gives that up as their wings, if it gains this much. */
    private static final double WING_NATS = 3;

    private static final int MAX_ERROR_CURVES = 6;

    /** An error of the floor that adds less than this share to the variance of a line's area is left out. */
    private static final double NOTICEABLE = 0.08;

    /** Values are seldom written with more than seven digits, and their rounding must not become peaks. */
    private static final double DYNAMIC_RANGE = 1e-7;

    /** A smooth curve follows a floor without noise to about this share of its rise and fall. */
    private static final double BASELINE_RANGE = 1e-4;

    private final double[] y;
    private final List<Law> laws;
    private final NoiseLaws.Guess guess;
    private final boolean chosen;
    private final double[] curve;
    private Noise noise;
    private double[] level;

    /** The cells' values are on the even scale, in this unit. */
    private double unit = 1;

    private Smoother smoother;
    private double[] variances = new double[2];
    private double[] misses = new double[2];

    /** Takes values in which the blank points are bridged. */
    MeasuredFloor(double[] y, boolean[] blank, NoiseLaws.Guess guess, List<Law> laws, PeakSearch.Settings settings) {
        this.y = y;
        this.laws = laws;
        this.guess = guess;
        Baseline method = settings.baseline();
        chosen = settings.background().isPresent()
                || method.method() != Baseline.Method.BRPLS
                || method.lambda().isPresent();
        noise = new Noise(guess.law(), filled(guess.dispersion()), guess.dispersion(), 1, 0, blank, guess.cut());
        curve = guess.cut() > 0
                ? new double[y.length]
                : settings.background().orElseGet(() -> Baselines.of(y, noise, method));
        level = curve;
        smoother = new Smoothing(new double[3], 0).bent(new double[3]);
        if (guess.cut() == 0) {
            Law law = guess.law();
            level = moved(medianOffset());
            if (!guess.known()) {
                noise = law == Law.COUNTING
                        ? noise.with(law, filled(Baselines.typicalCount(y)), 1, 0)
                        : NoiseSize.rough(y, level, least(law));
            }
        }
    }

    private double medianOffset() {
        Law law = noise.law();
        double[] rest = new double[y.length];
        Arrays.setAll(rest, k -> law.even(y[k]) - law.even(curve[k]));
        double median = ionlines.linalg.Medians.of(rest, 0, rest.length);
        return law == Law.COUNTING ? 0 : median;
    }

    private double[] moved(double offset) {
        Law law = noise.law();
        return Arrays.stream(curve)
                .map(value -> bounded(law.even(value) + offset))
                .toArray();
    }

    /** Takes a value on the even scale. Empty points alone do not show that less than one count can come in all. */
    private double bounded(double even) {
        Law law = noise.law();
        return law.fromEven(law == Law.COUNTING ? Math.max(even, law.even(noise.typical() / y.length)) : even);
    }

    private double[] filled(double value) {
        double[] values = new double[y.length];
        Arrays.fill(values, value);
        return values;
    }

    private Noise least(Law law) {
        double top = Math.max(1e-100, Arrays.stream(y).map(Math::abs).max().orElseThrow());
        double highest = Matrices.max(level);
        double bend = BASELINE_RANGE * (highest - Arrays.stream(level).min().orElseThrow());
        double least = Math.max(Math.pow(DYNAMIC_RANGE * top, 2) / law.growth(top), bend * bend / law.growth(highest));
        return noise.with(law, filled(Math.max(least, law == guess.law() ? guess.dispersion() : 0)), 1, 0);
    }

    Noise noise() {
        return noise;
    }

    /** Returns the curve to show. The methods that run low are shown as they are. */
    double[] baseline() {
        return chosen && noise.law() == Law.ADDITIVE ? curve : level;
    }

    @Override
    public void refit(boolean[] masked) {
        double[] weights = new double[y.length];
        Arrays.setAll(weights, k -> masked[k] ? 0 : 1);
        fit(new double[y.length], weights);
    }

    @Override
    public void refit(double[] lines, double[] weights) {
        if (!guess.known()) {
            double[] means = level.clone();
            Matrices.addScaled(means, 1, lines);
            Law law = NoiseLaws.reconsidered(y, means, level, noise.law(), laws);
            if (law != noise.law() && Arrays.stream(level).allMatch(value -> value > 0)) {
                double[] sizes = new double[y.length];
                Arrays.setAll(sizes, k -> noise.variance(k, level[k]) / law.growth(level[k]));
                noise = noise.with(law, sizes, noise.sharing(), noise.misfit());
            }
        }
        fit(lines, weights);
    }

    private void fit(double[] lines, double[] weights) {
        for (int round = 0; round < ROUNDS && guess.cut() == 0; round++) {
            Noise next = guess.known() ? noise : NoiseSize.measured(y, level, lines, weights, noise, least(noise.law()));
            if (round > 0) {
                noise = next;
            }
            step(lines, weights, round + 1 == ROUNDS);
        }
    }

    /** Takes a step of Fisher scoring. */
    private void step(double[] lines, double[] weights, boolean last) {
        Law law = noise.law();
        int n = y.length;
        double points = law == Law.ADDITIVE ? 0 : n * noise.typical() * noise.sharing();
        // Enough in each cell for its mean to be nearly Gaussian.
        double most = (law == Law.COUNTING ? Matrices.sum(level, 0, n) : n) * n / points / Baselines.CELL_COUNTS;
        int cells = (int) Math.max(4, Math.min(Math.min(MAX_CELLS, n / 2), most));
        unit = noise.levelSigmas() * Math.sqrt(noise.typical());
        double[] values = new double[cells];
        double[] information = new double[cells];
        double[] base = new double[n];
        Arrays.setAll(base, k -> chosen ? law.even(curve[k]) : 0);
        double[] now = new double[cells];
        for (int c = 0; c < cells; c++) {
            int from = NoiseSize.start(c, cells, n);
            int to = NoiseSize.start(c + 1, cells, n);
            for (int k = from; k < to; k++) {
                now[c] += (law.even(level[k]) - base[k]) / (to - from) / unit;
            }
        }
        for (int c = 0; c < cells; c++) {
            double sum = 0;
            for (int k = NoiseSize.start(c, cells, n), to = NoiseSize.start(c + 1, cells, n); k < to; k++) {
                double mean = level[k] + lines[k];
                double slope = unit * Math.sqrt(law.growth(level[k]));
                double weight =
                        noise.blank()[k] ? 0 : weights[k] * slope * slope / noise.variance(k, mean) / noise.sharing();
                information[c] += weight;
                sum += weight * ((y[k] - mean) / slope + (law.even(level[k]) - base[k]) / unit - at(now, k));
            }
            double change = information[c] > 0 ? sum / information[c] : 0;
            double bound = law == Law.MULTIPLICATIVE ? 2 / unit : Double.POSITIVE_INFINITY;
            values[c] = now[c] + Math.max(-bound, Math.min(bound, change));
        }
        Smoothing smoothing = new Smoothing(information, HUMP_SHARE * cells);
        if (last) {
            double[] wings = wings(lines, cells);
            Matrices.addScaled(values, -smoothing.amplitude(values, wings, WING_NATS), wings);
        }
        smoother = smoothing.bent(values);
        double[] smooth = smoother.smooth(values);
        variances = smoother.variance();
        misses = new double[cells];
        if (chosen) {
            double offset = Matrices.dot(information, values) / (Matrices.sum(information, 0, cells) + 1e-100);
            Arrays.setAll(misses, c -> smooth[c] - offset);
            level = moved(unit * offset);
        } else {
            level = new double[n];
            Arrays.setAll(level, k -> bounded(unit * at(smooth, k)));
        }
    }

    /** Returns for each cell what Lorentzians of the lines' heights and widths would add to it. */
    private double[] wings(double[] lines, int cells) {
        double[] wings = new double[cells];
        for (int k = 1; k + 1 < lines.length; k++) {
            double bend = 2 * lines[k] - lines[k - 1] - lines[k + 1];
            if (lines[k] > lines[k - 1] && lines[k] >= lines[k + 1] && lines[k] > Math.sqrt(noise.variance(k, level[k]))) {
                double squaredWidth = 2 * lines[k] / bend;
                for (int c = 0; c < cells; c++) {
                    double distance = (c + 0.5) * lines.length / cells - 0.5 - k;
                    wings[c] += lines[k] / (1 + distance * distance / squaredWidth);
                }
            }
        }
        for (int c = 0; c < cells; c++) {
            wings[c] /= unit * Math.sqrt(noise.law().growth(level[NoiseSize.start(c, cells, lines.length)]));
        }
        return wings;
    }

    private double at(double[] perCell, int point) {
        double place = (point + 0.5) * perCell.length / y.length - 0.5;
        int left = Math.max(0, Math.min(perCell.length - 2, (int) place));
        return perCell[left] + (place - left) * (perCell[left + 1] - perCell[left]);
    }

    private int cell(int point) {
        return (int) ((long) point * variances.length / y.length);
    }

    @Override
    public double[] level() {
        return level;
    }

    @Override
    public double relativeVariance(int point) {
        int c = cell(point);
        return (variances[c] + misses[c] * misses[c]) * noise.typical() / noise.dispersions()[point]
                + noise.misfit() / noise.shape(1);
    }

    @Override
    public double[][] errorCurves(int first, int count) {
        double least = NOTICEABLE / noise.shape(count) * noise.dispersions()[first + count / 2] / noise.typical();
        double[] unexplained = variances.clone();
        List<double[]> curves = new ArrayList<>();
        // A pivoted Cholesky factorisation, stopped where these points could not notice the rest.
        while (curves.size() < MAX_ERROR_CURVES) {
            int pivot = cell(first);
            for (int c = pivot; c <= cell(first + count - 1); c++) {
                pivot = unexplained[c] > unexplained[pivot] ? c : pivot;
            }
            if (!(unexplained[pivot] > least)) {
                break;
            }
            double[] column = new double[unexplained.length];
            column[pivot] = 1;
            column = smoother.solve(column);
            for (double[] earlier : curves) {
                Matrices.addScaled(column, -earlier[pivot], earlier);
            }
            Matrices.scale(column, 1 / Math.sqrt(unexplained[pivot]));
            for (int c = 0; c < column.length; c++) {
                unexplained[c] -= column[c] * column[c];
            }
            curves.add(column);
        }
        if (chosen) {
            curves.add(misses);
        }
        double[][] errors = new double[curves.size()][count];
        for (int k = 0; k < count; k++) {
            double scale = Math.sqrt(noise.typical() / noise.dispersions()[first + k]);
            for (int m = 0; m < errors.length; m++) {
                errors[m][k] = scale * at(curves.get(m), first + k);
            }
        }
        if (noise.misfit() > 0) {
            errors = Arrays.copyOf(errors, errors.length + 1);
            errors[errors.length - 1] = new double[count];
            Arrays.fill(errors[errors.length - 1], Math.sqrt(noise.misfit() / noise.shape(1)));
        }
        return errors;
    }
}
