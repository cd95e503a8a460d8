package ionlines.decay;

import ionlines.decay.Shape.Feature;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** Tells at which times a window must allow for a click, because an ion that was taken out of the record ends there. */
final class Clicks {
    /** A real cosine's end is found to within two samples, and each holds twice the amplitude of one side. */
    private static final double MISPLACED_SAMPLES = 4;

    /** A weaker click makes no line more likely than noise does. */
    private static final double LEAST_NATS = 1;

    /** Clicks that are closer than this, in a window's own samples, are one to it. */
    private static final double APART_SAMPLES = 0.1;

    /** Each click costs a window one bin's worth of data, and adds to the work. */
    private static final int MAX_CLICKS = 8;

    private Clicks() {}

    /** Leaves out the ends of the window's {@code own} lines, which it has to measure. */
    static double[] times(Window window, List<Oscillation> takenOut, List<Oscillation> own) {
        List<Oscillation> loudestFirst = takenOut.stream()
                .filter(line -> line.shape().has(Feature.END) && nats(window, line) > LEAST_NATS)
                .sorted(Comparator.comparingDouble(line -> -nats(window, line)))
                .toList();
        List<Double> ends = new ArrayList<>();
        own.forEach(line -> ends.add(line.shape().end()));
        for (Oscillation line : loudestFirst) {
            double end = line.shape().end();
            if (ends.stream().allMatch(other -> Math.abs(other - end) * window.binCount() > APART_SAMPLES)) {
                ends.add(end);
            }
        }
        return ends.stream()
                .skip(own.size())
                .limit(MAX_CLICKS)
                .mapToDouble(Double::doubleValue)
                .toArray();
    }

    /** If the ion has faded instead of vanishing, all of the tail that was taken out is wrong. */
    private static double nats(Window window, Oscillation line) {
        Shape shape = line.shape();
        double distance = Math.abs(shape.bin() - window.firstBin() - window.binCount() / 2.0);
        double share = Math.max(
                1 / (2 * Math.PI * Math.max(1, distance)),
                MISPLACED_SAMPLES / window.patterns().length());
        double height = share * Math.hypot(line.re(), line.im()) * shape.envelope(shape.end());
        return window.binCount() * height * height / window.noisePower();
    }
}
