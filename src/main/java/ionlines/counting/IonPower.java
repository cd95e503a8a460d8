package ionlines.counting;

import ionlines.fit.Simplex;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * How the power in a frame follows from the number of ions. N ions give N units, with the relative variance
 *
 * <pre>own / N + beats · (1 − 1/N)</pre>
 *
 * The cube root of such a power is close to Gaussian (Wilson and Hilferty, PNAS 17, 684, 1931).
 *
 * @param unit the power of one ion
 * @param own the relative variance of one ion's power
 * @param ownMemory how a drift of the gain correlates it with that of the frame before
 * @param beats what ions add to it by beating against each other
 * @param memory the same for those
 * @param missed the share of the frames in which a line is not found, however strong
 */
record IonPower(double unit, double own, double ownMemory, double beats, double memory, double missed, Range range) {
    /** The share of the lines that may have any power, and of the frames without ions that have a line. */
    static final double STRAY_SHARE = 0.005;

    /**
     * The first pace has the fitted beats. At the others, beats outlast a frame, and so have their whole variance and these
     * memories.
     */
    private static final double[] SLOW_MEMORIES = {0.6, 0.95};

    static final int PACES = 1 + SLOW_MEMORIES.length;
    static final int LAWS = index(Population.MAX_IONS, Population.MAX_IONS) + 1;

    private static final double LEAST_VARIANCE = 1e-4;
    private static final double MOST_VARIANCE = 2;
    private static final double MOST_MEMORY = 0.9;
    private static final double LEAST_MISSED = 1e-3;

    /** The cube roots of the weakest line that is found, and of the strongest. */
    record Range(double least, double most) {
        double strayDensity() {
            return STRAY_SHARE / most;
        }
    }

    /** The cube root of a frame's power: its mean and deviation, the pull of the frame before, and the chance of no line. */
    record Law(double mean, double sigma, double memory, double found, double missed) {
        double density(double root, double rootBefore) {
            double pull = (root - mean - memory * (rootBefore - mean)) / sigma;
            return Math.abs(pull) > 9 ? 0 : found * Math.exp(-pull * pull / 2) / (sigma * Math.sqrt(2 * Math.PI));
        }
    }

    /** Weighted sums over the frames of one law. */
    static final class Sums {
        private double missed;
        private double count;
        private double root;
        private double before;
        private double rootSquared;
        private double beforeSquared;
        private double product;

        void addMissed(double weight) {
            missed += weight;
        }

        void add(double weight, double now, double then) {
            count += weight;
            root += weight * now;
            before += weight * then;
            rootSquared += weight * now * now;
            beforeSquared += weight * then * then;
            product += weight * now * then;
        }

        private double cost(Law law) {
            double level = law.mean() * (1 - law.memory());
            double squares = rootSquared
                    + law.memory() * (law.memory() * beforeSquared - 2 * product)
                    + level * (level * count - 2 * (root - law.memory() * before));
            return squares / (law.sigma() * law.sigma())
                    + 2 * count * Math.log(law.sigma() / law.found())
                    - 2 * missed * Math.log(law.missed());
        }
    }

    IonPower {
        own = Math.max(LEAST_VARIANCE, Math.min(MOST_VARIANCE, own));
        ownMemory = Math.max(0, Math.min(MOST_MEMORY, ownMemory));
        beats = Math.max(LEAST_VARIANCE, Math.min(MOST_VARIANCE, beats));
        memory = Math.max(0, Math.min(MOST_MEMORY, memory));
        missed = Math.max(LEAST_MISSED, Math.min(1 - LEAST_MISSED, missed));
    }

    static IonPower guess(double unit, Range range) {
        return new IonPower(unit, 0.03, 0.1, 0.05, 0.1, 0.03, range);
    }

    /** Numbers the laws: by the sum of the ions at the frame's two ends, and by whether those differ. */
    static int index(int before, int after) {
        return 2 * (before + after) + (before == after ? 0 : 1);
    }

    /** Takes the {@link #index} of a frame that has ions. */
    Law law(int pace, int index) {
        int sum = index / 2;
        boolean steps = index % 2 == 1;
        double ions = sum / 2.0;
        double beating = (pace == 0 ? beats : 1) * Math.max(0, 1 - 1 / ions);
        // A step may come at any time in the frame.
        double variance = Math.min(MOST_VARIANCE, own / ions + beating + (steps ? 1 / (12 * ions * ions) : 0));
        double root = Math.cbrt(ions * unit);
        double mean = root * (1 - variance / 9);
        double sigma = root * Math.sqrt(variance) / 3;
        double kept = steps
                ? 0
                : (own / ions * ownMemory + beating * (pace == 0 ? memory : SLOW_MEMORIES[pace - 1]))
                        / (own / ions + beating);
        // The logistic curve stands in for the Gaussian's integral, since the threshold is not sharp.
        double faint = 1 / (1 + Math.exp(1.7 * (mean - range.least()) / sigma));
        return new Law(
                mean,
                sigma * Math.sqrt(1 - kept * kept),
                kept,
                (1 - missed) * (1 - STRAY_SHARE),
                missed + (1 - missed) * faint);
    }

    /** Returns the likeliest for sums by pace and {@link #index}, with a unit of {@code leastUnit} or more. */
    IonPower fitted(Sums[][] sums, double leastUnit, boolean holdsUnit) {
        int[] used = IntStream.range(0, PACES * LAWS)
                .filter(i -> sums[i / LAWS][i % LAWS].count + sums[i / LAWS][i % LAWS].missed > 1e-2)
                .toArray();
        Function<double[], IonPower> moved = by -> new IonPower(
                holdsUnit ? unit : Math.max(leastUnit, unit * Math.exp(by[0] / 10)),
                own * Math.exp(by[1]),
                ownMemory + by[5] / 5,
                beats * Math.exp(by[2]),
                memory + by[3] / 5,
                missed * Math.exp(by[4]),
                range);
        double start = cost(sums, used);
        return moved.apply(new Simplex(by -> moved.apply(by).cost(sums, used) - start, 6).minimum(0.5));
    }

    private double cost(Sums[][] sums, int[] used) {
        double cost = 0;
        for (int i : used) {
            cost += sums[i / LAWS][i % LAWS].cost(law(i / LAWS, i % LAWS));
        }
        return cost;
    }
}
