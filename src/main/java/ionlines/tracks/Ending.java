package ionlines.tracks;

import ionlines.model.Evidence.Trace;

/**
 * When a line's power stopped, given the power along its track. Each boundary between two values is weighted by the
 * likelihood that the line was there until it, and noise alone after it. The mean of those has no bias.
 */
final class Ending {
    /** A weight so far under the greatest is lost in rounding. */
    private static final double NEGLIGIBLE_NATS = 40;

    private double nats;
    /** The weights are kept relative to the greatest. */
    private double topNats;

    private final double originS;
    private double weights = 1;
    private double times;
    private double squares;
    private double stepS;

    /** Takes a time at which the line was still there. */
    Ending(double originS) {
        this.originS = originS;
    }

    /** Takes a frame's trace, and returns how much likelier it is with a line of this power than without. */
    double add(Trace trace, double frameStartS, double power) {
        double before = nats;
        stepS = trace.durationS();
        for (int i = 0; i < trace.powers().length; i++) {
            nats += gain(trace.powers()[i] / trace.noise(), power / trace.noise(), trace.shape());
            double apart = Math.abs(nats - topNats);
            double lesser = apart > NEGLIGIBLE_NATS ? 0 : Math.exp(-apart);
            double older = nats > topNats ? lesser : 1;
            double weight = nats > topNats ? 1 : lesser;
            topNats = Math.max(topNats, nats);
            double timeS = frameStartS - originS + trace.startsS()[i] + stepS;
            weights = older * weights + weight;
            times = older * times + weight * timeS;
            squares = older * squares + weight * timeS * timeS;
        }
        return nats - before;
    }

    /** Rice's distribution for a tone, and the gamma distribution for a band. Powers are in units of the noise. */
    private static double gain(double measured, double line, double shape) {
        return shape == 0
                ? logBesselI0(2 * Math.sqrt(measured * line)) - line
                : shape * (measured * line / (1 + line) - Math.log1p(line));
    }

    /** Good to 0.01: the power series, and from 4 on the asymptotic one. */
    private static double logBesselI0(double x) {
        double q = x * x / 4;
        return x < 4
                ? Math.log1p(q * (1 + q / 4 * (1 + q / 9 * (1 + q / 16 * (1 + q / 25)))))
                : x - Math.log(2 * Math.PI * x) / 2 + 1 / (8 * x);
    }

    double atS() {
        return originS + times / weights;
    }

    /** An end within a value's time is read as one at its nearer boundary. */
    double sigmaS() {
        double mean = times / weights;
        return Math.sqrt(Math.max(0, squares / weights - mean * mean) + stepS * stepS / 12);
    }
}
