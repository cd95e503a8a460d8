package ionlines.motion;

import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * How much of a line is there throughout a frame: nothing before its start or after its end, and between them a power
 * that is steady or changes exponentially. Times count in segments from the frame's start.
 *
 * @param decay the rate at which the power falls; zero if it is steady
 */
public record Presence(Optional<Edge> start, Optional<Edge> end, double decay, double decaySigma) {
    static final Presence STEADY = new Presence(Optional.empty(), Optional.empty(), 0, 0);

    /** A moment, and its standard deviation. */
    public record Edge(double time, double sigma) {
        private Edge later(double sigmas) {
            return new Edge(time + sigmas * sigma, sigma);
        }
    }

    boolean hasEdge() {
        return start.isPresent() || end.isPresent();
    }

    public boolean isSteady() {
        return !hasEdge() && decay == 0;
    }

    /** Returns the mean power between two times, relative to that at its start. */
    double between(double from, double to) {
        double origin = start.isPresent() ? start.get().time() : 0;
        double first = Math.max(from, origin);
        double last = end.isPresent() ? Math.min(to, end.get().time()) : to;
        if (!(last > first)) {
            return 0;
        }
        double length = decay == 0
                ? last - first
                : -Math.expm1(-decay * (last - first)) / decay * Math.exp(-decay * (first - origin));
        return length / (to - from);
    }

    /** Returns the mean of that power over the segments with these starts. */
    double mean(double[] starts) {
        double sum = 0;
        for (double time : starts) {
            sum += between(time, time + 1);
        }
        return sum / starts.length;
    }

    /** Tells whether a segment lies between the edges, by two of their errors or more. */
    boolean fills(double segmentStart) {
        return (start.isEmpty() || segmentStart >= start.get().later(2).time())
                && (end.isEmpty() || segmentStart + 1 <= end.get().later(-2).time());
    }

    /** Returns the numbers of the segments that it {@link #fills}. */
    int[] filled(double[] starts) {
        return IntStream.range(0, starts.length).filter(s -> fills(starts[s])).toArray();
    }

    /** Tells whether both begin together and end together, within their errors. */
    boolean sharesEdges(Presence other) {
        return coincide(start, other.start) && coincide(end, other.end);
    }

    /** Tells whether it is there within a segment of where another begins or ends. */
    boolean meetsEdgeOf(Presence other) {
        return Stream.concat(other.start.stream(), other.end.stream())
                .anyMatch(edge -> between(edge.time() - 1, edge.time() + 1) > 0);
    }

    private static boolean coincide(Optional<Edge> one, Optional<Edge> other) {
        return (one.isPresent() && other.isPresent())
                ? Math.abs(one.get().time() - other.get().time())
                        < 4 * Math.hypot(one.get().sigma(), other.get().sigma())
                : one.isPresent() == other.isPresent();
    }

    /** Returns the error that a figure inherits from the edges and the decay. */
    double errorOf(ToDoubleFunction<Presence> figure) {
        if (isSteady()) {
            return 0;
        }
        double value = figure.applyAsDouble(this);
        double squares = 0;
        // Outwards, so that something is always left between the edges.
        for (Presence other : new Presence[] {
            new Presence(start.map(edge -> edge.later(-1)), end, decay, decaySigma),
            new Presence(start, end.map(edge -> edge.later(1)), decay, decaySigma),
            new Presence(start, end, decay + decaySigma, decaySigma)
        }) {
            squares += Math.pow(figure.applyAsDouble(other) - value, 2);
        }
        return Math.sqrt(squares);
    }
}
