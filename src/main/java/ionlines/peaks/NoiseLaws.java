package ionlines.peaks;

import ionlines.linalg.Matrices;
import ionlines.linalg.Medians;
import ionlines.peaks.Noise.Law;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Tells from a spectrum's values which kind of noise it has. */
final class NoiseLaws {
    /** Noise that has not been counted or cut leaves fewer points at exactly zero. */
    private static final double MANY_ZEROS = 0.1;
    /** Noise has a minimum at every third point, and smooth peaks have at most one for each of them. */
    private static final double RAGGED_SHARE = 0.12;
    /** Fewer lone points between zeros are peaks, not noise. */
    private static final int MIN_RAGGED_POINTS = 8;
    /** An export cuts at a few standard deviations. With six, whatever it has kept passes the threshold. */
    private static final double CUT_SIGMAS = 6;
    /** Counts vary by as much as their mean; a converter's steps do so only by accident. */
    private static final double DISPERSION_TOLERANCE = 1.5;
    /** In medians. The flanks of taller peaks would pass for noise that grows. */
    private static final double TALL = 3;
    /** On a level floor all laws do equally well, so another one must gain this much. */
    private static final double CHANGE_NATS = 4;
    /** What a wrong shape leaves also grows with the value, but it is smooth. */
    private static final double SMOOTH_CORRELATION = 0.3;
    /** That of the second differences of a padded periodogram's logarithm is 2 and more. */
    private static final double SPECKLE_SKEWNESS = 1.5;

    private NoiseLaws() {}

    /**
     * What the values say before any fit.
     *
     * @param dispersion the least that they allow, or zero
     * @param known whether it is also the most, as for whole counts
     * @param cut see {@link Noise}
     */
    record Guess(Law law, double dispersion, boolean known, double cut) {}

    /** Chooses one of the laws. */
    static Guess guess(double[] y, List<Law> laws) {
        double least = Arrays.stream(y).min().orElseThrow();
        if (laws.size() == 1 || least < 0) {
            return new Guess(laws.get(0), laws.get(0) == Law.ADDITIVE ? rounding(y) : 0, false, 0);
        }
        double count = count(y);
        double lowest = Arrays.stream(y).filter(value -> value > 0).min().orElse(1);
        if (Arrays.stream(y).filter(value -> value == 0).count() >= MANY_ZEROS * y.length) {
            if (lowest < 1.5 * count) {
                return new Guess(Law.COUNTING, count, true, 0);
            }
            return isRagged(y)
                    ? new Guess(Law.COUNTING, 0, false, 0)
                    : new Guess(Law.ADDITIVE, Math.pow(lowest / CUT_SIGMAS, 2), true, lowest);
        }
        if (count > 0 && variesLikeCounts(y, count)) {
            return new Guess(Law.COUNTING, count, false, 0);
        }
        double limit = TALL * Medians.of(y, 0, y.length);
        int[] low = IntStream.range(0, y.length - 1)
                .filter(i -> y[i] + y[i + 1] <= 2 * limit)
                .toArray();
        boolean grows = least > 0
                && laws.contains(Law.MULTIPLICATIVE)
                && !isCrowd(y)
                && stepCost(y, y, low, Law.MULTIPLICATIVE) < stepCost(y, y, low, Law.ADDITIVE) + CHANGE_NATS;
        return grows ? new Guess(Law.MULTIPLICATIVE, 0, false, 0) : new Guess(Law.ADDITIVE, rounding(y), false, 0);
    }

    /** Returns the law that best explains what a fit has left. Only here do the tops of the peaks have a say, and
     * they cannot overrule the floor. */
    static Law reconsidered(double[] y, double[] floor, double[] lines, Noise noise, List<Law> laws) {
        double[] means = floor.clone();
        Matrices.addScaled(means, 1, lines);
        Law law = noise.law();
        int stride = NoiseSize.stride(noise.sharing());
        double lowest = Arrays.stream(y).min().orElseThrow();
        if (lowest < 0) {
            return law;
        }
        double[] residual = new double[y.length];
        Arrays.setAll(residual, i -> y[i] - means[i]);
        // What a fit with the wrong weights leaves on a peak is smooth, and high differences are blind to it.
        double[] bends = new double[y.length];
        for (int i = stride; i + stride < y.length; i++) {
            bends[i] = residual[i - stride] - 2 * residual[i] + residual[i + stride];
        }
        int[] all = IntStream.range(0, y.length - 1).toArray();
        int[] low = Arrays.stream(all).filter(i -> means[i] < 1.2 * floor[i]).toArray();
        double least = stepCost(bends, means, all, law) - CHANGE_NATS;
        boolean smooth = correlation(bends, all) > correlation(bends, low) + SMOOTH_CORRELATION;
        Law best = law;
        for (Law other : laws) {
            boolean barred = (smooth && other.compareTo(law) > 0) || (lowest == 0 && other == Law.MULTIPLICATIVE);
            barred |= low.length > 0
                    && stepCost(bends, means, low, other) > stepCost(bends, means, low, law) + CHANGE_NATS;
            double cost = other == law || barred ? least : stepCost(bends, means, all, other);
            best = cost < least ? other : best;
            least = Math.min(least, cost);
        }
        return best;
    }

    /** Returns the most variance that rounding can give a level floor, if the values often change by one and the same least step. */
    private static double rounding(double[] y) {
        double[] steps = IntStream.range(0, y.length - 1)
                .mapToDouble(i -> Math.abs(y[i + 1] - y[i]))
                .filter(step -> step > 0)
                .sorted()
                .toArray();
        return steps.length > MIN_RAGGED_POINTS && steps[MIN_RAGGED_POINTS] < 1.01 * steps[0]
                ? steps[0] * steps[0] / 4
                : 0;
    }

    /** Returns the size of one count if all values are whole multiples of it, and else zero. */
    private static double count(double[] y) {
        double[] sorted = Arrays.stream(y).sorted().toArray();
        double gap = IntStream.range(0, y.length)
                .mapToDouble(i -> sorted[i] - (i == 0 ? 0 : sorted[i - 1]))
                .filter(step -> step > 0)
                .min()
                .orElse(0);
        // Values are written with few digits, which a large multiple would feel.
        boolean whole = gap > 0
                && Arrays.stream(y)
                        .allMatch(value -> Math.abs(Math.IEEEremainder(value, gap)) < 0.01 * gap + 1e-4 * value);
        return whole ? gap : 0;
    }

    /** Of two neighbouring counts a and b, (a - b)² / (a + b) is one on average, whatever their mean. */
    private static boolean variesLikeCounts(double[] y, double count) {
        // The flanks of peaks add to it, and they are gentlest where the values are low.
        double limit = 2 * Math.max(count, Medians.ranked(y.clone(), y.length, y.length / 4));
        double dispersion = IntStream.range(0, y.length - 1)
                .filter(i -> y[i] + y[i + 1] > 0 && y[i] + y[i + 1] <= limit)
                .mapToDouble(i -> Math.pow(y[i] - y[i + 1], 2) / (y[i] + y[i + 1]) / count)
                .average()
                .orElse(0);
        return dispersion < DISPERSION_TOLERANCE && dispersion > 1 / DISPERSION_TOLERANCE;
    }

    /**
     * Tells peaks that cover everything from multiplicative noise. Such noise is smooth only if it was padded with zeros,
     * and its logarithm then has sharp minima under round tops.
     */
    private static boolean isCrowd(double[] y) {
        double[] steps = new double[y.length - 1];
        Arrays.setAll(steps, i -> Math.log(y[i + 1] / y[i]));
        double[] bends = new double[y.length - 2];
        Arrays.setAll(bends, i -> steps[i + 1] - steps[i]);
        double[] signs = Arrays.stream(steps).map(Math::signum).toArray();
        return correlation(signs, IntStream.range(0, bends.length).toArray()) > SMOOTH_CORRELATION
                && !(skewness(bends) > SPECKLE_SKEWNESS);
    }

    private static double skewness(double[] values) {
        double n = values.length;
        double mean = Arrays.stream(values).sum() / n;
        double sigma = Math.sqrt(
                Arrays.stream(values).map(v -> (v - mean) * (v - mean)).sum() / (n - 1));
        return Arrays.stream(values).map(v -> Math.pow((v - mean) / sigma, 3)).sum() * n / ((n - 1) * (n - 2));
    }

    /** Returns that of the values at some places with the next ones. */
    private static double correlation(double[] values, int[] places) {
        return Arrays.stream(places).mapToDouble(i -> values[i] * values[i + 1]).sum()
                / Arrays.stream(places).mapToDouble(i -> values[i] * values[i]).sum();
    }

    private static boolean isRagged(double[] y) {
        long ragged = IntStream.range(1, y.length - 1)
                .filter(i -> y[i] > 0 && (y[i] < Math.min(y[i - 1], y[i + 1]) || y[i - 1] + y[i + 1] == 0))
                .count();
        return ragged >= MIN_RAGGED_POINTS
                && ragged
                        > RAGGED_SHARE
                                * Arrays.stream(y).filter(value -> value > 0).count();
    }

    /** Cauchy's likelihood of the steps between neighbours, which the flanks of peaks hardly move. */
    private static double stepCost(double[] values, double[] means, int[] places, Law law) {
        double[] scales = Arrays.stream(places)
                .mapToDouble(i -> Math.sqrt(law.growth(means[i] + means[i + 1])))
                .toArray();
        double[] steps = new double[places.length];
        Arrays.setAll(steps, k -> Math.abs(values[places[k] + 1] - values[places[k]]) / scales[k]);
        double typical = Medians.of(steps, 0, steps.length);
        return IntStream.range(0, steps.length)
                .mapToDouble(k -> Math.log(typical * scales[k] * (1 + Math.pow(steps[k] / typical, 2))))
                .sum();
    }
}
