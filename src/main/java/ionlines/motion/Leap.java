package ionlines.motion;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.Optional;
import java.util.stream.IntStream;

/** A step of a path. Its time, and the standard deviation of that, count in segments. */
record Leap(double time, double timeSigma, double bins) {
    private static final double LEAST_BINS = 3;
    private static final double LEAST_SHARE = 0.6;
    private static final double MOST_SEGMENTS = 2;
    /** From its time to the middle of a segment that may hold it. */
    private static final double TOUCHED_SEGMENTS = 0.8;
    /** The level on either side is the mean over so many segments. */
    private static final double LEVEL_SEGMENTS = 4;

    /** Returns the step of several bins that makes up most of a path, if there is one. */
    static Optional<Leap> in(double[] times, double[] values, double spacing) {
        int first = 0;
        int last = 0;
        for (int from = 0; from < times.length; from++) {
            for (int to = from + 1; to < times.length && times[to] - times[from] <= MOST_SEGMENTS; to++) {
                if (Math.abs(values[to] - values[from]) > Math.abs(values[last] - values[first])) {
                    first = from;
                    last = to;
                }
            }
        }
        DoubleSummaryStatistics all = Arrays.stream(values).summaryStatistics();
        double rise = values[last] - values[first];
        if (!(Math.abs(rise) > Math.max(LEAST_BINS, LEAST_SHARE * (all.getMax() - all.getMin())))) {
            return Optional.empty();
        }
        // The step with the same mean over these points.
        double time = times[last];
        for (int i = first; i < last; i++) {
            time -= (times[i + 1] - times[i]) * ((values[i] + values[i + 1]) / 2 - values[first]) / rise;
        }
        double bins = level(times, values, time, 1) - level(times, values, time, -1);
        return Double.isFinite(bins) ? Optional.of(new Leap(time, spacing / Math.sqrt(12), bins)) : Optional.empty();
    }

    private static double level(double[] times, double[] values, double time, int side) {
        return IntStream.range(0, times.length)
                .filter(i -> side * (times[i] - time) > TOUCHED_SEGMENTS
                        && side * (times[i] - time) < TOUCHED_SEGMENTS + LEVEL_SEGMENTS)
                .mapToDouble(i -> values[i])
                .average()
                .orElse(Double.NaN);
    }

    double at(double when) {
        return when > time ? bins : 0;
    }

    /** Tells whether the segment with this middle may hold it. */
    boolean touches(double middle) {
        return Math.abs(middle - time) < TOUCHED_SEGMENTS;
    }
}
