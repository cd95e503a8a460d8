package ionlines.tracks;

import ionlines.linalg.Matrices;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The decay constant of a line's area.
 *
 * <p>The logarithm of the area falls on a straight line, with the errors of measurement, and with a random walk because
 * N ions decay by chance: its variance is (exp(λt) - 1)/N. N is not known, so the fit averages over it by its likelihood,
 * and likewise over scatter beyond the stated errors.
 *
 * @param frames how many points were used
 */
public record DecayFit(double decayPerS, double sigmaPerS, int frames) {
    static final int MIN_POINTS = 4;
    static final double MAX_IONS = 2e7;
    private static final int SMOOTHING_REACH = 5;
    /** Beyond this, a line is seen only when it fluctuates upwards, which would slow the decay. */
    static final double MAX_RELATIVE_ERROR = 0.2;

    static final double[] ERROR_SCALES = {1, 1.25, 1.6, 2.2, 3, 5, 10, 30, 100};

    /** One frame's area, which is positive, as is its error. */
    public record Point(double timeS, double power, double sigma) {}

    private record Trial(double decayPerS, double variance, double logLikelihood) {}

    /** Returns nothing for fewer than four points. They must rise in time. */
    public static Optional<DecayFit> of(List<Point> points) {
        double[] relative = relativeErrors(points);
        double limit = Math.max(
                MAX_RELATIVE_ERROR,
                1.5 * Arrays.stream(relative).limit(MIN_POINTS).max().orElse(0));
        int count =
                (int) Arrays.stream(relative).takeWhile(error -> error <= limit).count();
        return count < MIN_POINTS
                ? Optional.empty()
                : Optional.of(average(points.subList(0, count), relative))
                        .filter(fit -> Double.isFinite(fit.decayPerS() + fit.sigmaPerS()));
    }

    /** A point's own error follows its fluctuation, and would bias the weights; its neighbours' do not. */
    static double[] relativeErrors(List<Point> points) {
        return IntStream.range(0, points.size())
                .mapToDouble(i -> {
                    int reach = Math.min(SMOOTHING_REACH, Math.max(1, Math.min(i, points.size() - 1 - i)));
                    return Math.exp(
                            points.subList(Math.max(0, i - reach), Math.min(points.size(), i + reach + 1)).stream()
                                    .mapToDouble(point -> Math.log(point.sigma() / point.power()))
                                    .average()
                                    .orElseThrow());
                })
                .toArray();
    }

    private static DecayFit average(List<Point> points, double[] relative) {
        double roughPerS = Math.max(0, trial(points, relative, 1, 0, 0).decayPerS());
        List<Trial> trials = new ArrayList<>();
        for (double scale : ERROR_SCALES) {
            for (double ions = 1; ions < MAX_IONS; ions *= 2) {
                trials.add(trial(points, relative, scale, 1 / ions, roughPerS));
            }
        }
        double best = trials.stream().mapToDouble(Trial::logLikelihood).max().orElseThrow();
        ToDoubleFunction<Trial> weight = trial -> Math.exp(trial.logLikelihood() - best);
        double total = trials.stream().mapToDouble(weight).sum();
        double mean = trials.stream()
                        .mapToDouble(trial -> weight.applyAsDouble(trial) * trial.decayPerS())
                        .sum()
                / total;
        double variance = trials.stream()
                .mapToDouble(trial ->
                        weight.applyAsDouble(trial) * (trial.variance() + Math.pow(trial.decayPerS() - mean, 2)))
                .sum();
        return new DecayFit(mean, Math.sqrt(variance / total), points.size());
    }

    /** Stated errors are mostly right. */
    static double logPrior(double errorScale) {
        return -4 * Math.log(errorScale);
    }

    /** Generalised least squares: a Kalman filter for the walk whitens the constant, the time and the data alike. */
    private static Trial trial(List<Point> points, double[] relative, double scale, double perIon, double roughPerS) {
        double[] walk = new double[3];
        double[][] sums = new double[3][3];
        double walkVariance = 0;
        double grown = 1;
        double logDeterminant = 0;
        for (int i = 0; i < points.size(); i++) {
            double timeS = points.get(i).timeS() - points.get(0).timeS();
            double growth = Math.exp(Math.min(30, roughPerS * timeS));
            walkVariance += perIon * (growth - grown);
            grown = growth;
            double noise = Math.pow(scale * relative[i], 2);
            double total = walkVariance + noise;
            double[] row = {
                1, timeS, Math.log(points.get(i).power() / points.get(0).power()) + relative[i] * relative[i] / 2
            };
            Matrices.addScaled(row, -1, walk);
            Matrices.addScaled(walk, walkVariance / total, row);
            for (int k = 0; k < 3; k++) {
                Matrices.addScaled(sums[k], row[k] / total, row);
            }
            walkVariance *= noise / total;
            logDeterminant += Math.log(total);
        }
        double timeSquares = sums[1][1] - sums[0][1] * sums[0][1] / sums[0][0];
        double slope = (sums[1][2] - sums[0][1] * sums[0][2] / sums[0][0]) / timeSquares;
        double misfit = sums[2][2] - sums[0][2] * sums[0][2] / sums[0][0] - slope * slope * timeSquares;
        return new Trial(
                -slope,
                1 / timeSquares,
                logPrior(scale) - (misfit + logDeterminant + Math.log(sums[0][0] * timeSquares)) / 2);
    }
}
