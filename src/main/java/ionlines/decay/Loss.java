package ionlines.decay;

import ionlines.linalg.Matrices;

/**
 * Finds the sample at which an ion is lost. A window has too few bins for that, and each sample that is subtracted
 * wrongly would leave a click in the whole spectrum.
 */
final class Loss {
    /** The search goes so many of the window's errors, and samples, to either side. */
    private static final double REACH_SIGMAS = 8;

    private static final int REACH_SAMPLES = 16;
    private static final int MAX_REACH_SAMPLES = 1 << 16;

    private Loss() {}

    /** Returns the ion with its likeliest end, and corrects the samples, from which it has been subtracted. */
    static KnownLine timed(KnownLine ion, double[] re, double[] im) {
        int length = re.length;
        DampedLine line = ion.lines().get(0);
        int rough = (int) Math.round(ion.shape().end() * length);
        int reach = (int) Math.min(
                MAX_REACH_SAMPLES, REACH_SAMPLES + REACH_SIGMAS * line.course().endSigma() * length);
        int from = Math.max(1, rough - reach);
        int to = Math.min(length - 1, rough + reach);
        double[] lasting = lasting(ion, from, to, length, im.length == 0);
        double variance = (im.length == 0 ? 1 : 0.5) * length * line.power() / line.snr();
        // The logarithm of the likelihood that each sample is the first without the ion.
        double[] nats = new double[to - from + 1];
        int best = 0;
        for (int i = 0; i < to - from; i++) {
            double a = lasting[2 * i];
            double b = lasting[2 * i + 1];
            double along = a * re[from + i] + (im.length == 0 ? 0 : b * im[from + i]);
            nats[i + 1] = nats[i] + (along + (from + i < rough ? 0.5 : -0.5) * (a * a + b * b)) / variance;
            best = nats[i + 1] > nats[best] ? i + 1 : best;
        }
        for (int n = Math.min(rough, from + best); n < Math.max(rough, from + best); n++) {
            double sign = n < rough ? 1 : -1;
            if (n >= from && n < to) {
                re[n] += sign * lasting[2 * (n - from)];
                if (im.length > 0) {
                    im[n] += sign * lasting[2 * (n - from) + 1];
                }
            }
        }
        double weights = 0;
        double squares = 0;
        for (int i = 0; i < nats.length; i++) {
            double weight = Math.exp(nats[i] - nats[best]);
            weights += weight;
            squares += weight * (i - best) * (i - best);
        }
        return ion.endingAt((double) (from + best) / length, Math.sqrt(squares / weights) / length);
    }

    /** Returns the samples that the ion and its overtones would give if it lasted. */
    private static double[] lasting(KnownLine ion, int from, int to, int length, boolean real) {
        double[] sum = new double[2 * (to - from)];
        double[] own = new double[sum.length];
        for (Oscillation part : ion.parts()) {
            part.shape().sample(from, to, length, own);
            Matrices.addScaled(sum, real ? 2 : 1, Window.times(own, part.re(), part.im()));
        }
        for (int i = 1; i < sum.length && real; i += 2) {
            sum[i] = 0;
        }
        return sum;
    }
}
