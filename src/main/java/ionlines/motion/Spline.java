package ionlines.motion;

import ionlines.linalg.LogSum;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * A smoothing spline through noisy offsets, as stiff as the data make likely. The slope is taken for a random walk, and
 * Kalman's filter gives the likelihood of each stiffness; the noise need not be known.
 */
final class Spline {
    static final int LEAST_POINTS = 4;

    private static final double ROUGHEST = 1e4;
    private static final double ROUGHNESS_STEP = 4;
    /** From its outer points to the far side of a segment that holds a beam's edge. */
    private static final double EDGE_SEGMENTS = 1.5;

    private final double[] times;
    private final double[] offsets;
    private final double[] weights;
    private final double spacing;
    private final double[] values;
    private final double[] slopes;
    private double roughness;
    private double variance;
    private double nats;
    private Optional<Leap> leap = Optional.empty();
    private double runOnBefore = EDGE_SEGMENTS;
    private double runOnAfter = EDGE_SEGMENTS;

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

        State given(double offset, double noise) {
            double surprise = (offset - value) / (vv + noise);
            return new State(
                    value + vv * surprise,
                    slope + vs * surprise,
                    vv * noise / (vv + noise),
                    vs * noise / (vv + noise),
                    ss - vs * vs / (vv + noise));
        }
    }

    private record Run(State[] states, double squares, double logDeterminant) {}

    /** Takes {@link #LEAST_POINTS} or more with a weight, at rising times that lie {@code spacing} apart or more. */
    Spline(double[] allTimes, Series series, double spacing) {
        int[] points = IntStream.range(0, allTimes.length)
                .filter(t -> series.weights()[t] > 0)
                .toArray();
        times = Arrays.stream(points).mapToDouble(t -> allTimes[t]).toArray();
        offsets = Arrays.stream(points).mapToDouble(t -> series.offsets()[t]).toArray();
        weights = Arrays.stream(points).mapToDouble(t -> series.weights()[t]).toArray();
        this.spacing = spacing;
        int count = times.length;
        double still = count * new Series(offsets, weights).normalised().variance();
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
        double noise = 1 / weights[1];
        double slopeVariance = (noise + 1 / weights[0]) / (first * first) + tried * first / 3;
        states[1] = new State(offsets[1], (offsets[1] - offsets[0]) / first, noise, noise / first, slopeVariance);
        double squares = 0;
        LogSum logs = new LogSum();
        for (int i = 2; i < times.length; i++) {
            State expected = states[i - 1].after(step(i), tried);
            double spread = expected.vv() + 1 / weights[i];
            squares += (offsets[i] - expected.value()) * (offsets[i] - expected.value()) / spread;
            logs.add(spread);
            states[i] = expected.given(offsets[i], 1 / weights[i]);
        }
        return new Run(states, squares, logs.total());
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
        values[0] = ahead + bend / (bend + 1 / weights[0]) * (offsets[0] - ahead);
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

    /** Returns the standard deviation of a point of mean weight. */
    double noise() {
        return Math.sqrt(variance);
    }

    /** Returns the root of its mean squared distance from another at its points, but for a constant. */
    double distance(Spline other) {
        double[] apart = new double[times.length];
        Arrays.setAll(apart, i -> values[i] - other.at(times[i]));
        return Math.sqrt(new Series(apart, weights).variance());
    }

    /** Returns how many parameters it amounts to, besides its mean. */
    double freedom() {
        return fittedShare() * times.length - 1 + (leap.isPresent() ? 2 : 0);
    }

    /** By the steady state of the filter. */
    private double fittedShare() {
        return Math.min(1, cutoffRad() / Math.sqrt(8) + 2.0 / times.length);
    }

    private double cutoffRad() {
        return Math.pow(roughness, 0.25);
    }

    /** Returns its error between the points and at them. */
    Blur blur() {
        return new Blur(variance * (fittedShare() + roughness / 96), cutoffRad() / (2 * Math.PI * spacing));
    }

    /** A spline can follow a step only by being rough everywhere. If it has one, returns that and a spline for the rest. */
    Spline withLeap() {
        return Leap.in(times, values, spacing)
                .flatMap(found -> {
                    Series rest = new Series(new double[times.length], new double[times.length]);
                    Arrays.setAll(rest.offsets(), i -> offsets[i] - found.at(times[i]));
                    Arrays.setAll(rest.weights(), i -> found.touches(times[i]) ? 0 : weights[i]);
                    if (rest.count() < LEAST_POINTS) {
                        return Optional.empty();
                    }
                    Spline smooth = new Spline(times, rest, spacing);
                    smooth.leap = Optional.of(found);
                    return Optional.of(smooth);
                })
                .orElse(this);
    }

    Optional<Leap> leap() {
        return leap;
    }

    /** Makes it run on straight for so many more segments at either end, and returns it. */
    Spline runningOn(double before, double after) {
        runOnBefore += before;
        runOnAfter += after;
        return this;
    }

    /** It runs on straight into the segments that hold a beam's edges, and stays put where there is no beam. */
    double at(double time) {
        return smoothAt(time) + (leap.isPresent() ? leap.get().at(time) : 0);
    }

    private double smoothAt(double anyTime) {
        double time = Math.max(times[0] - runOnBefore, Math.min(times[times.length - 1] + runOnAfter, anyTime));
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

    /** Returns the slope of the straight line through the points at which a line is there, if there are two. */
    Optional<Slope> slope(Presence presence) {
        double[] there = new double[times.length];
        Arrays.setAll(there, i -> presence.between(times[i], times[i] + spacing / 2) > 0 ? weights[i] : 0);
        Series moments = new Series(times, there);
        if (moments.count() < 2) {
            return Optional.empty();
        }
        double mean = moments.mean();
        double squares = moments.count() * moments.variance();
        double products = 0;
        for (int i = 0; i < times.length; i++) {
            products += there[i]
                    * (times[i] - mean)
                    * (offsets[i] + (leap.isPresent() ? leap.get().at(times[i]) : 0));
        }
        return Optional.of(new Slope(products / squares, Math.sqrt(variance / squares)));
    }
}
