package ionlines.ions;

import ionlines.linalg.Cholesky;
import ionlines.linalg.Matrices;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What the widths of a list's lines say about their ions. Each answer is a likelihood ratio against any line of the
 * list, and is one where widths say nothing.
 */
final class Widths {
    /** Widths of one ion differ by this much beyond their errors, as its lines stand on different floors. */
    private static final double MIN_LOG_SCATTER = 0.05;
    /** The share of widths that are far off, through a hidden blend or a few ions that do not fill their line. */
    private static final double ODD_SHARE = 0.03;
    /** Three coefficients and a scatter need this many lines. */
    private static final int MIN_LINES = 10;

    /** A named line, and the x of its ion. */
    record Sample(int line, double x) {}

    /** The likelihood ratio of a line's width, if its ion is at x. */
    interface Law {
        double ratio(int line, double x);
    }

    private final double[] logs;
    private final double[] variances;
    private final double range;

    /** The chance of a width is judged from the lines that are {@code counted}. */
    Widths(RingLines lines, boolean[] counted) {
        logs = IntStream.range(0, lines.size()).mapToDouble(lines::logWidth).toArray();
        variances = IntStream.range(0, lines.size())
                .mapToDouble(lines::logWidthVariance)
                .toArray();
        double[] sorted = IntStream.range(0, logs.length)
                .filter(line -> counted[line] && Double.isFinite(logs[line]))
                .mapToDouble(line -> logs[line])
                .sorted()
                .toArray();
        // Of an even distribution, the middle half takes half the range.
        range = sorted.length == 0 ? 0 : 2 * (sorted[3 * sorted.length / 4] - sorted[sorted.length / 4]);
    }

    /** Returns the ratio for two lines being harmonics of one ion, which have the same relative width. */
    double alike(int line, int other) {
        return ratio(logs[line] - logs[other], variances[line] + variances[other] + Math.pow(MIN_LOG_SCATTER, 2));
    }

    private double ratio(double logMisfit, double variance) {
        if (!Double.isFinite(logMisfit + variance)) {
            return 1;
        }
        double anyRange = Math.max(range, Math.sqrt(2 * Math.PI * variance));
        return ODD_SHARE + (1 - ODD_SHARE) * anyRange * RingLines.normal(logMisfit, variance);
    }

    /**
     * Fits the squared width as a parabola in x. In an isochronous ring the width grows in proportion to the distance
     * from the tuned ion, on top of a least width. In a cooled beam the parabola comes out flat, or its scatter wide.
     */
    Law law(List<Sample> named) {
        List<Sample> samples = named.stream()
                .filter(sample -> Math.abs(logs[sample.line()]) < 30)
                .sorted(Comparator.comparingDouble(Sample::x))
                .toList();
        int count = samples.size();
        if (count < MIN_LINES) {
            return (line, x) -> 1;
        }
        double[] seen = samples.stream().mapToDouble(s -> logs[s.line()]).toArray();
        // A running median starts the fit, or one narrow line would outweigh all others.
        double[] model = IntStream.range(0, count)
                .mapToDouble(i -> RingLines.median(Arrays.stream(seen, Math.max(0, i - 2), Math.min(count, i + 3))))
                .toArray();
        double leastSquare = Math.exp(2 * Arrays.stream(model).min().orElseThrow()) / 4;
        Parabola parabola = parabola(samples, seen, model, leastSquare);
        for (int pass = 0; pass < 3; pass++) {
            for (int i = 0; i < count; i++) {
                model[i] = parabola.logWidth(samples.get(i).x());
            }
            parabola = parabola(samples, seen, model, leastSquare);
        }
        Parabola fitted = parabola;
        return (line, x) -> ratio(logs[line] - fitted.logWidth(x), variances[line] + fitted.variance(x));
    }

    private record Parabola(double[] coefficients, double[][] covariance, double logScatter, double leastSquare) {
        double square(double x) {
            return Math.max(leastSquare, coefficients[0] + x * (coefficients[1] + x * coefficients[2]));
        }

        double logWidth(double x) {
            return Math.log(square(x)) / 2;
        }

        double variance(double x) {
            double[] powers = {1, x, x * x};
            double leverage = Matrices.dot(powers, Matrices.apply(covariance, powers)) / (square(x) * square(x));
            return logScatter * logScatter * (1 + leverage);
        }
    }

    /** Makes one Gauss-Newton step in the logarithm, with Cauchy's weights against odd widths. */
    private static Parabola parabola(List<Sample> samples, double[] seen, double[] model, double leastSquare) {
        double scatter = Math.hypot(
                MIN_LOG_SCATTER,
                RingLines.median(IntStream.range(0, seen.length).mapToDouble(i -> Math.abs(seen[i] - model[i])))
                        / RingLines.MEDIAN_DEVIATION);
        double[][] normal = Matrices.zeros(3, 3);
        double[] moments = new double[3];
        for (int i = 0; i < seen.length; i++) {
            double x = samples.get(i).x();
            double[] powers = {1, x, x * x};
            double square = Math.exp(2 * model[i]);
            double misfit = seen[i] - model[i];
            double weight = 1 / (square * square * (1 + Math.pow(misfit / (2.4 * scatter), 2)));
            Matrices.addScaled(moments, weight * square * (1 + 2 * misfit), powers);
            for (int k = 0; k < 3; k++) {
                Matrices.addScaled(normal[k], weight * powers[k], powers);
            }
        }
        Cholesky factor = Cholesky.ofSemidefinite(normal);
        return new Parabola(factor.solve(moments), factor.inverse(), scatter, leastSquare);
    }
}
