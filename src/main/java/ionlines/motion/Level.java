package ionlines.motion;

/**
 * A line's power while it is there, in the units of its trace: {@code signal · exp(-decay · (time - origin))}.
 *
 * @param flicker the variance of that power beyond what noise gives it; see {@link PowerTrace#variance}
 */
record Level(double signal, double origin, double decay, double decaySigma, double flicker) {
    private static final int MAX_STEPS = 12;
    /** A decay may change the power by this many factors of e over the fitted segments, and by half as many in one step. */
    private static final double MAX_FOLDS = 16;

    private static final double LEAST_SIGNAL = 1e-3;

    /** Fits a steady power to some of the segments. */
    static Level steady(PowerTrace trace, int[] segments) {
        double sum = 0;
        for (int s : segments) {
            sum += trace.powers()[s] - 1;
        }
        return new Level(Math.max(LEAST_SIGNAL, sum / segments.length), 0, 0, 0, 0).withFlicker(trace, segments, 1);
    }

    /** Fits an exponential to three segments or more, by Fisher scoring on its logarithm. */
    static Level decaying(PowerTrace trace, int[] segments) {
        double origin = trace.starts()[segments[0]];
        double span = trace.starts()[segments[segments.length - 1]] - origin;
        Level level = new Level(steady(trace, segments).signal(), origin, 0, 0, trace.values());
        for (int step = 0; step < MAX_STEPS; step++) {
            Level next = level.improved(trace, segments, span);
            boolean settled = Math.abs(next.decay - level.decay) < 0.1 * next.decaySigma;
            level = next.withFlicker(trace, segments, 2);
            if (settled && step > 2) {
                break;
            }
        }
        return level;
    }

    private Level improved(PowerTrace trace, int[] segments, double span) {
        double weights = 0;
        double times = 0;
        double squares = 0;
        double misses = 0;
        double products = 0;
        for (int s : segments) {
            double time = trace.starts()[s] - origin;
            double expected = at(trace.starts()[s]);
            double slope = expected / trace.variance(expected, flicker);
            double miss = slope * (trace.powers()[s] - 1 - expected);
            weights += slope * expected;
            times += slope * expected * time;
            squares += slope * expected * time * time;
            misses += miss;
            products += miss * time;
        }
        double information = Math.max(squares - times * times / weights, Math.pow(span / MAX_FOLDS, 2));
        double rise = within((products - misses * times / weights) / information, MAX_FOLDS / 2 / span);
        double next = Math.max(-MAX_FOLDS / span, Math.min(2 * MAX_FOLDS / span, decay - rise));
        double factor = Math.exp(within((misses + (next - decay) * times) / weights, MAX_FOLDS / 2));
        return new Level(Math.max(1e-9, signal * factor), origin, next, 1 / Math.sqrt(information), flicker);
    }

    private static double within(double value, double limit) {
        return Math.max(-limit, Math.min(limit, value));
    }

    private Level withFlicker(PowerTrace trace, int[] segments, int fitted) {
        double excess = 0;
        double shares = 0;
        double freedom = (double) (segments.length - fitted) / segments.length;
        for (int s : segments) {
            double expected = at(trace.starts()[s]);
            double miss = trace.powers()[s] - 1 - expected;
            // Each counts as it would under the flicker that was last found.
            double weight = Math.pow(expected / trace.variance(expected, flicker), 2);
            excess += weight * (miss * miss / freedom - trace.variance(expected, 0));
            shares += weight * expected * expected / trace.values();
        }
        double found = freedom > 0 && shares > 0 ? Math.max(0, Math.min(2 * trace.values(), excess / shares)) : 0;
        return new Level(signal, origin, decay, decaySigma, found);
    }

    /** Returns the power in the segment with this start. */
    double at(double start) {
        return decay == 0 ? signal : signal * Math.exp(Math.min(2 * MAX_FOLDS, -decay * (start - origin)));
    }

    /** Returns the flicker to reckon with. That of a band is not less than noise's, whatever few segments suggest. */
    double flicker(PowerTrace trace) {
        return trace.kind() == PowerTrace.Kind.BAND ? Math.max(1, flicker) : flicker;
    }
}
