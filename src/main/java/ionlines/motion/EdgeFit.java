package ionlines.motion;

import java.util.Optional;

/**
 * When a line of known level began, or ended. Every moment from the frame's end to a segment in which the line is known
 * to be there is weighted by its likelihood.
 *
 * @param edge empty if the line is likelier to have been there throughout
 * @param cost of the segments on that side, in nats
 */
record EdgeFit(Optional<Presence.Edge> edge, double cost) {
    /** The odds against an edge in a frame. Noise overcomes them in about one line of two thousand. */
    static final double PENALTY_NATS = 5;

    private static final int STEPS_PER_SEGMENT = 32;
    private static final double NEGLIGIBLE_NATS = 12;

    /** The likelihood of the moments so far, relative to {@code exp(-least)}, with its first two moments. */
    private static final class Posterior {
        private double least = Double.POSITIVE_INFINITY;
        private double weights;
        private double times;
        private double squares;

        void add(double cost, double middle, double width) {
            double older = Math.exp(Math.min(0, cost - least));
            least = Math.min(least, cost);
            double weight = width * Math.exp(least - cost);
            weights = older * weights + weight;
            times = older * times + weight * middle;
            squares = older * squares + weight * (middle * middle + width * width / 12);
        }
    }

    /**
     * Looks at the segments from {@code inner} outwards.
     *
     * @param direction -1 for the start, and 1 for the end
     */
    static EdgeFit of(PowerTrace trace, Level level, int inner, int direction) {
        int count = Math.max(0, direction < 0 ? inner + 1 : trace.count() - inner);
        double flicker = level.flicker(trace);
        // The cost of the segments beyond each one, if they hold noise alone.
        double[] beyond = new double[count];
        for (int i = count - 2; i >= 0; i--) {
            beyond[i] = beyond[i + 1] + trace.cost(inner + direction * (i + 1), 0, 0);
        }
        double[] within = new double[count + 1];
        double[] bounds = new double[count];
        double best = Double.POSITIVE_INFINITY;
        for (int i = 0; i < count; i++) {
            int s = inner + direction * i;
            double full = level.at(trace.starts()[s]);
            within[i + 1] = within[i] + trace.cost(s, full, flicker);
            bounds[i] =
                    within[i] + beyond[i] + trace.cost(s, Math.max(0, Math.min(full, trace.powers()[s] - 1)), flicker);
            best = Math.min(best, bounds[i]);
        }
        // The mean over all moments cannot beat the best of them.
        if (!(best + PENALTY_NATS < within[count])) {
            return new EdgeFit(Optional.empty(), within[count]);
        }
        Posterior posterior = new Posterior();
        for (int i = 0; i < count; i++) {
            int s = inner + direction * i;
            if (bounds[i] < best + NEGLIGIBLE_NATS) {
                addSegment(posterior, trace, level, s, direction, within[i] + beyond[i]);
            }
            // Gaps and pulses leave holes, and an injection's kick makes one just where the beam arrives.
            double apart = i + 1 < count ? Math.abs(trace.starts()[s + direction] - trace.starts()[s]) : 0;
            if (apart > 1.001) {
                posterior.add(within[i + 1] + beyond[i], trace.starts()[s] + 0.5 + direction * apart / 2, apart - 1);
            }
        }
        double duration = trace.starts()[trace.count() - 1] + 1;
        double cost = posterior.least - Math.log(posterior.weights / duration);
        if (!(cost + PENALTY_NATS < within[count])) {
            return new EdgeFit(Optional.empty(), within[count]);
        }
        double time = posterior.times / posterior.weights;
        double sigma = Math.sqrt(Math.max(0, posterior.squares / posterior.weights - time * time));
        return new EdgeFit(Optional.of(new Presence.Edge(time, sigma)), cost);
    }

    private static void addSegment(
            Posterior posterior, PowerTrace trace, Level level, int segment, int direction, double otherCost) {
        double start = trace.starts()[segment];
        for (int step = 0; step < STEPS_PER_SEGMENT; step++) {
            double share = (step + 0.5) / STEPS_PER_SEGMENT;
            // A shorter stretch of a band holds fewer independent values.
            double flicker = level.flicker(trace) * Math.max(1, 0.5 / share);
            posterior.add(
                    otherCost
                            + trace.cost(segment, level.at(start) * trace.kind().seen(share), flicker),
                    start + (direction < 0 ? 1 - share : share),
                    1.0 / STEPS_PER_SEGMENT);
        }
    }
}
