package ionlines.motion;

import java.util.Arrays;

/**
 * A smoothing spline through noisy offsets, as stiff as the data make likely. The slope is taken for a random walk, and
 * Kalman's filter gives the likelihood of each stiffness; the noise need not be known.
 */
final class Spline {
    private static final double ROUGHEST = 1e4;
    private static final double ROUGHNESS_STEP = 4;

    private final double[] times;
    private final double[] offsets;
    private final double spacing;
    private final double[] values;
    private final double[] slopes;
    private double roughness;
    private double variance;
    private double nats;

    /** The filter's state: value and slope, and their covariance in units of the noise. */
    private record State(double value, double slope, double vv, double vs, double ss) {
        State after(double step, double roughness) {
            return new State(
                    value + step * slope,
                    slope,
                    vv + step * (2 * vs + step * (ss + roughness * step / 3)),
                    vs + step * (ss + roughness * step / 2),
                    ss + roughness * step);
        }

        State given(double offset) {
            double surprise = (offset - value) / (vv + 1);
            return new State(
                    value + vv * surprise,
                    slope + vs * surprise,
                    vv / (vv + 1),
                    vs / (vv + 1),
                    ss - vs * vs / (vv + 1));
        }
    }

    private record Run(State[] states, double squares, double logDeterminant) {}

    /** Takes four points or more at rising times, which lie {@code spacing} apart where none is missing. */
    Spline(double[] times, double[] offsets, double spacing) {
        this.times = times;
        this.offsets = offsets;
        this.spacing = spacing;
        int count = times.length;
        double mean = Arrays.stream(offsets).average().orElseThrow();
        double still = Arrays.stream(offsets).map(y -> (y - mean) * (y - mean)).sum();
        Run straight = filter(0);
        Run best = straight;
        nats = gain(straight, straight, still);
        for (double tried = ROUGHEST; tried > 10 / Math.pow(count, 4); tried /= ROUGHNESS_STEP) {
            Run run = filter(tried);
            if (gain(run, straight, still) > nats) {
                nats = gain(run, straight, still);
                best = run;
                roughness = tried;
            }
        }
        variance = best.squares() / (count - 2);
        values = new double[count];
        slopes = new double[count];
        smooth(best.states());
    }

    private double gain(Run run, Run straight, double still) {
        return (times.length - 2) / 2.0 * Math.log(still / Math.max(run.squares(), 1e-12 * still))
                - (run.logDeterminant() - straight.logDeterminant()) / 2;
    }

    private double step(int i) {
        return (times[i] - times[i - 1]) / spacing;
    }

    /** The first two points fix value and slope. */
    private Run filter(double tried) {
        State[] states = new State[times.length];
        double first = step(1);
        states[1] = new State(
                offsets[1], (offsets[1] - offsets[0]) / first, 1, 1 / first, 2 / (first * first) + tried * first / 3);
        double squares = 0;
        double logDeterminant = 0;
        for (int i = 2; i < times.length; i++) {
            State expected = states[i - 1].after(step(i), tried);
            squares += (offsets[i] - expected.value()) * (offsets[i] - expected.value()) / (expected.vv() + 1);
            logDeterminant += Math.log(expected.vv() + 1);
            states[i] = expected.given(offsets[i]);
        }
        return new Run(states, squares, logDeterminant);
    }

    /** Rauch, Tung and Striebel's backward pass. */
    private void smooth(State[] states) {
        int last = times.length - 1;
        values[last] = states[last].value();
        slopes[last] = states[last].slope();
        for (int i = last - 1; i >= 1; i--) {
            State now = states[i];
            double step = step(i + 1);
            State next = now.after(step, roughness);
            double determinant = next.vv() * next.ss() - next.vs() * next.vs();
            double byValue = values[i + 1] - next.value();
            double bySlope = slopes[i + 1] - next.slope();
            double u = (next.ss() * byValue - next.vs() * bySlope) / determinant;
            double w = (next.vv() * bySlope - next.vs() * byValue) / determinant + step * u;
            values[i] = now.value() + now.vv() * u + now.vs() * w;
            slopes[i] = now.slope() + now.vs() * u + now.ss() * w;
        }
        double first = step(1);
        double bend = roughness * first * first * first / 3;
        double ahead = values[1] - first * slopes[1];
        values[0] = ahead + bend / (bend + 1) * (offsets[0] - ahead);
        slopes[0] = (3 * (values[1] - values[0]) / first - slopes[1]) / 2;
    }

    /** Returns how much likelier it makes the points than a constant does; NaN if they are all equal. */
    double nats() {
        return nats;
    }

    /** Returns the variance that the slope gains from point to point, over that of the noise. */
    double roughness() {
        return roughness;
    }

    /** Returns its error between the points and at them, by the steady state of the filter. */
    Blur blur() {
        double cutoffRad = Math.pow(roughness, 0.25);
        double share = Math.min(1, cutoffRad / Math.sqrt(8) + 2.0 / times.length) + roughness / 96;
        return new Blur(variance * share, cutoffRad / (2 * Math.PI * spacing));
    }

    double at(double time) {
        int found = Arrays.binarySearch(times, time);
        int right = found < 0 ? -found - 1 : found;
        if (right == 0 || right == times.length) {
            int end = Math.max(0, right - 1);
            return values[end] + slopes[end] * (time - times[end]) / spacing;
        }
        double x = (time - times[right - 1]) / (times[right] - times[right - 1]);
        double rise = values[right] - values[right - 1];
        double before = slopes[right - 1] * step(right) - rise;
        double after = slopes[right] * step(right) - rise;
        return values[right - 1] + x * (rise + (1 - x) * ((1 - x) * before - x * after));
    }

    /** Returns the slope of the straight line through the points. */
    Slope slope() {
        double mean = Arrays.stream(times).average().orElseThrow();
        double squares = 0;
        double products = 0;
        for (int i = 0; i < times.length; i++) {
            squares += (times[i] - mean) * (times[i] - mean);
            products += (times[i] - mean) * offsets[i];
        }
        return new Slope(products / squares, Math.sqrt(variance / squares));
    }
}
