package ionlines.tracks;

import ionlines.linalg.Matrices;
import java.util.Arrays;
import java.util.List;

/**
 * One pass of a Kalman filter over the fillings of a parent, its daughter and perhaps a stable ion. It follows two ratios,
 * in which the ring's losses and the gain cancel:
 *
 * <pre>r = daughter / parent, with dr/dt = λ·r + λb        s = ln(parent / stable), with ds/dt = −λ</pre>
 *
 * Both wander, because ions decay and are lost by chance. The filter's third state is the error of the parent's latest
 * area, which they share. Beside the states go their derivatives by λ and λb, which give a step of Gauss and Newton.
 */
final class BranchFilter {
    private static final int RATIO = 0;
    private static final int LOG = 1;
    private static final int ERROR = 2;

    /** A ratio's first value counts as this many times its own variance, which leaves it free. */
    private static final double UNKNOWN = 1e8;

    /** An area in units of the first parent's, and its relative error. Both are not a number if the line was not seen. */
    record Area(double power, double error) {
        static final Area NONE = new Area(Double.NaN, Double.NaN);
    }

    /** A frame that shows the parent. */
    record Frame(double timeS, Area parent, Area daughter, Area stable) {}

    /** The parent's decay constant, that of the branch, and that of the ring's losses. */
    record Rates(double totalPerS, double partialPerS, double lossPerS) {}

    /** The weighted products of the derivatives by λ and λb, and of the misses. */
    final double[][] sums = Matrices.zeros(3, 3);

    double logDeterminant;

    private final Rates rates;
    private final double perIon;
    private final double errorScale;

    /** For each state, its two derivatives and its value. */
    private double[][] states = {};

    private double[][] covariance = {};
    private boolean[] known = {};

    /** {@code perIon} is the area of one ion. */
    BranchFilter(List<List<Frame>> fillings, Rates rates, double perIon, double errorScale) {
        this.rates = rates;
        this.perIon = perIon;
        this.errorScale = errorScale;
        fillings.forEach(this::follow);
    }

    private void follow(List<Frame> frames) {
        states = Matrices.zeros(3, 3);
        covariance = Matrices.zeros(3, 3);
        known = new boolean[2];
        for (int i = 0; i < frames.size(); i++) {
            Frame frame = frames.get(i);
            if (i > 0) {
                advance(frames.get(i - 1), frame.timeS() - frames.get(i - 1).timeS());
            }
            Area parent = frame.parent();
            Arrays.fill(states[ERROR], 0);
            for (int k = 0; k < 3; k++) {
                covariance[k][ERROR] = 0;
                covariance[ERROR][k] = k == ERROR ? Math.pow(errorScale * parent.error(), 2) : 0;
            }
            // The divisor's noise raises a ratio, and the noise of an area lowers its logarithm.
            double parentBias = parent.error() * parent.error();
            Area stable = frame.stable();
            if (stable.power() > 0) {
                double log =
                        Math.log(parent.power() / stable.power()) + (parentBias - stable.error() * stable.error()) / 2;
                observe(LOG, log, 1, stable.error());
            }
            if (frame.daughter().power() > 0) {
                double ratio = frame.daughter().power() / parent.power() / (1 + parentBias);
                double size = known[RATIO] && states[RATIO][2] > 0 ? states[RATIO][2] : ratio;
                observe(RATIO, ratio, -size, frame.daughter().error());
            }
        }
    }

    private void advance(Frame from, double stepS) {
        double exponent = Math.min(30, rates.totalPerS() * stepS);
        double growth = Math.exp(exponent);
        double fedS = Math.abs(exponent) < 1e-6 ? stepS : stepS * Math.expm1(exponent) / exponent;
        double before = states[RATIO][2];
        Matrices.scale(states[RATIO], growth);
        Matrices.addScaled(states[RATIO], 1, new double[] {
            stepS * (before * growth + rates.partialPerS() * fedS / 2), fedS, rates.partialPerS() * fedS
        });
        Matrices.addScaled(states[LOG], -stepS, new double[] {1, 0, rates.totalPerS()});

        double ratio = Math.max(0, (before + states[RATIO][2]) / 2);
        double branch = Math.max(0, rates.partialPerS());
        double other = Math.max(0, rates.totalPerS() + rates.lossPerS() - branch);
        double chance = stepS * perIon / from.parent().power();
        covariance[RATIO][RATIO] = growth * growth * covariance[RATIO][RATIO]
                + chance * (branch * (1 + ratio) * (1 + ratio) + ratio * (other * ratio + rates.lossPerS()));
        covariance[RATIO][LOG] = growth * covariance[RATIO][LOG] - chance * (branch * (1 + ratio) + other * ratio);
        covariance[LOG][RATIO] = covariance[RATIO][LOG];
        covariance[LOG][LOG] += chance * (branch + other)
                + (from.stable().power() > 0
                        ? stepS * perIon * rates.lossPerS() / from.stable().power()
                        : 0);
    }

    /** Takes a value that is a state plus {@code lever} times the parent's error, and its own relative error. */
    private void observe(int state, double value, double lever, double error) {
        double own = Math.pow(errorScale * lever * error, 2);
        if (!known[state]) {
            states[state] = new double[] {0, 0, value};
            covariance[RATIO][LOG] = 0;
            covariance[LOG][RATIO] = 0;
            covariance[state][state] = UNKNOWN * (own + lever * lever * covariance[ERROR][ERROR]);
        }
        double[] shared = covariance[state].clone();
        Matrices.addScaled(shared, lever, covariance[ERROR]);
        double variance = shared[state] + lever * shared[ERROR] + own;
        double[] miss = states[state].clone();
        Matrices.addScaled(miss, lever, states[ERROR]);
        miss[2] -= value;
        for (int k = 0; k < 3; k++) {
            Matrices.addScaled(states[k], -shared[k] / variance, miss);
            Matrices.addScaled(covariance[k], -shared[k] / variance, shared);
            Matrices.addScaled(sums[k], miss[k] / variance, miss);
        }
        logDeterminant += known[state] ? Math.log(variance) : 0;
        known[state] = true;
    }
}
