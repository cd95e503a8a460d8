package ionlines.motion;

import ionlines.dsp.Segments;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/** How far the lines at the reference bin lie from their mean place throughout a frame, in bins. */
final class Path {
    /** Between so many nodes of a segment it is straight. */
    private static final int STEPS = 32;
    /** A line's presence is taken as even over such a part of a segment. */
    private static final int WEIGHTED_STEPS = 4;

    private final Spline spline;
    private final Scaling scaling;
    private final int steps;
    private final double[] nodes;
    /** The integral from the frame's start to each node. */
    private final double[] integrals;

    /** Makes a path through {@code duration} segments, whose mean over the given ones is zero. */
    Path(Spline spline, Scaling scaling, Segments segments, double duration) {
        this.spline = spline;
        this.scaling = scaling;
        steps = Math.min(STEPS, segments.length() / 16);
        nodes = new double[(int) Math.ceil(duration * steps) + 1];
        integrals = new double[nodes.length];
        Arrays.setAll(nodes, i -> spline.at((double) i / steps));
        integrate();
        double mean = mean(scaling.referenceBin(), Presence.STEADY, segments.starts());
        Arrays.setAll(nodes, i -> nodes[i] - mean);
        integrate();
    }

    private Path(Path other, DoubleUnaryOperator change) {
        spline = other.spline;
        scaling = other.scaling;
        steps = other.steps;
        nodes = Arrays.stream(other.nodes).map(change).toArray();
        integrals = new double[nodes.length];
        integrate();
    }

    /** Returns it with other offsets. */
    Path map(DoubleUnaryOperator change) {
        return new Path(this, change);
    }

    private void integrate() {
        for (int i = 1; i < nodes.length; i++) {
            integrals[i] = integrals[i - 1] + (nodes[i - 1] + nodes[i]) / (2 * steps);
        }
    }

    Spline spline() {
        return spline;
    }

    Scaling scaling() {
        return scaling;
    }

    int stepsPerSegment() {
        return steps;
    }

    /** Takes the time in segments. */
    double at(double time) {
        int node = node(time);
        return nodes[node] + (time * steps - node) * (nodes[node + 1] - nodes[node]);
    }

    double[] at(double[] times) {
        double[] offsets = new double[times.length];
        Arrays.setAll(offsets, t -> at(times[t]));
        return offsets;
    }

    private int node(double time) {
        return Math.max(0, Math.min(nodes.length - 2, (int) (time * steps)));
    }

    private double integral(double time) {
        int node = node(time);
        return integrals[node] + (time - (double) node / steps) * (nodes[node] + at(time)) / 2;
    }

    /** Returns the mean offset of the line at a bin while it is there, in the segments with these starts. */
    double mean(double bin, Presence presence, double[] starts) {
        int parts = presence.isSteady() ? 1 : WEIGHTED_STEPS;
        double first = presence.start().map(Presence.Edge::time).orElse(0.0);
        double last = presence.end().map(Presence.Edge::time).orElse(Double.POSITIVE_INFINITY);
        double weights = 0;
        double sum = 0;
        for (int i = 0; i < parts * starts.length; i++) {
            double from = Math.max(first, starts[i / parts] + (double) (i % parts) / parts);
            double to = Math.min(last, starts[i / parts] + (i % parts + 1.0) / parts);
            if (to > from) {
                double weight = presence.between(from, to);
                weights += weight * (to - from);
                sum += weight * (integral(to) - integral(from));
            }
        }
        return weights > 0 ? scaling.at(bin) * sum / weights : 0;
    }

    /** Returns the slope of the line at a bin while it is there, if that is long enough to tell. */
    Optional<Slope> slope(double bin, Presence presence) {
        double factor = scaling.at(bin);
        return spline.slope(presence).map(slope -> new Slope(factor * slope.value(), Math.abs(factor) * slope.sigma()));
    }

    double lowest() {
        return Arrays.stream(nodes).min().orElseThrow();
    }

    double highest() {
        return Arrays.stream(nodes).max().orElseThrow();
    }

    double range() {
        return highest() - lowest();
    }

    boolean leaps() {
        return spline.leap().isPresent();
    }

    /** Returns the error that a leap's time gives to the mean place of the line at a bin, over so many segments. */
    double meanSigma(double bin, int segments) {
        return spline.leap()
                .map(leap -> Math.abs(scaling.at(bin) * leap.bins()) * leap.timeSigma() / segments)
                .orElse(0.0);
    }

    /** Tells whether it is known in the segment that begins at a time. */
    boolean covers(double start) {
        return spline.leap().filter(leap -> leap.touches(start + 0.5)).isEmpty();
    }

    /** Returns the segments in which it is known. */
    Segments withoutLeap(Segments all) {
        return spline.leap()
                .map(leap -> new Segments(all.part(IntStream.range(0, all.count())
                        .filter(s -> covers(all.start(s)))
                        .toArray())))
                .orElse(all);
    }
}
