package ionlines.motion;

import ionlines.dsp.Segments;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/** How far a line lies from its mean place throughout a frame, in bins. */
final class Path {
    /** Between so many nodes of a segment it is straight. */
    private static final int STEPS = 32;

    private static final double LEAP_BINS = 3;
    private static final double LEAP_SHARE = 0.6;

    private final double[][] nodes;

    /** Takes the offset as a function of the time in segments. */
    Path(Segments segments, DoubleUnaryOperator offset) {
        int steps = Math.min(STEPS, segments.length() / 16);
        nodes = new double[segments.count()][steps + 1];
        double sum = 0;
        for (int s = 0; s < nodes.length; s++) {
            for (int i = 0; i <= steps; i++) {
                nodes[s][i] = offset.applyAsDouble(segments.start(s) + (double) i / steps);
                sum += (i == 0 || i == steps ? 0.5 : 1) * nodes[s][i];
            }
        }
        double mean = sum / steps / nodes.length;
        for (double[] segment : nodes) {
            Arrays.setAll(segment, i -> segment[i] - mean);
        }
    }

    static Path still(Segments segments) {
        return new Path(segments, time -> 0);
    }

    /** Returns the offset in the middle of a part, with the parts counted through all segments. */
    double at(int index, int parts) {
        double[] segment = nodes[index / parts];
        double place = (index % parts + 0.5) / parts * (segment.length - 1);
        int node = (int) place;
        return segment[node] + (place - node) * (segment[node + 1] - segment[node]);
    }

    double lowest() {
        return Arrays.stream(nodes).flatMapToDouble(Arrays::stream).min().orElseThrow();
    }

    double highest() {
        return Arrays.stream(nodes).flatMapToDouble(Arrays::stream).max().orElseThrow();
    }

    double range() {
        return highest() - lowest();
    }

    /** Tells whether most of it is one step of several bins, which is over within two segments. */
    boolean leaps() {
        double least = Math.max(LEAP_BINS, LEAP_SHARE * range());
        return IntStream.range(2, nodes.length).anyMatch(s -> Math.abs(at(s, 1) - at(s - 2, 1)) > least);
    }

    /** Takes this path out of a segment from which an earlier one has been taken, and puts that one back. */
    void replace(Path earlier, int segment, float[] re, float[] im) {
        int steps = nodes[segment].length - 1;
        double radPerBin = 2 * Math.PI / re.length;
        double phaseRad = 0;
        for (int i = 0; i < steps; i++) {
            int from = (int) ((long) i * re.length / steps);
            int to = (int) ((i + 1L) * re.length / steps);
            double rate = radPerBin * (earlier.nodes[segment][i] - nodes[segment][i]);
            double endRate = radPerBin * (earlier.nodes[segment][i + 1] - nodes[segment][i + 1]);
            sweep(re, im, from, to, phaseRad, rate, (endRate - rate) / (to - from));
            phaseRad += (rate + endRate) / 2 * (to - from);
        }
    }

    private static void sweep(float[] re, float[] im, int from, int to, double phaseRad, double rate, double change) {
        double cos = Math.cos(phaseRad);
        double sin = Math.sin(phaseRad);
        double stepCos = Math.cos(rate + change / 2);
        double stepSin = Math.sin(rate + change / 2);
        double changeCos = Math.cos(change);
        double changeSin = Math.sin(change);
        for (int n = from; n < to; n++) {
            double x = re[n];
            re[n] = (float) (x * cos - im[n] * sin);
            im[n] = (float) (x * sin + im[n] * cos);
            double oldCos = cos;
            cos = oldCos * stepCos - sin * stepSin;
            sin = oldCos * stepSin + sin * stepCos;
            double oldStep = stepCos;
            stepCos = oldStep * changeCos - stepSin * changeSin;
            stepSin = oldStep * changeSin + stepSin * changeCos;
        }
    }
}
