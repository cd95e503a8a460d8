package ionlines.comb;

/** The comb spectrum by its definition: the weighted mean of a pickup's signal under the teeth. Frequencies are in cycles per sample. */
public final class DirectSum {
    /** A value of the spectrum, and the error that the scatter of its teeth implies. */
    public record Value(double mean, double sigma) {}

    private DirectSum() {}

    /** The signal's mean, {@code zero}, is taken off. */
    public static Value at(double[] signal, double zero, Comb comb, int pickup, double frequency) {
        if (!(frequency >= 0 && frequency <= 1)) {
            throw new IllegalArgumentException("frequency must be from 0 to 1 cycle per sample, not " + frequency);
        }
        double period = 1 / frequency;
        double half = Math.max(1e-3, comb.toothPeriods() * period / 2);
        double first = Math.max(half, comb.firstSample(signal.length));
        double weights = 0;
        double squaredWeights = 0;
        double sum = 0;
        double squares = 0;
        for (int tooth = 0; tooth < 2; tooth++) {
            double phase = comb.toothPhase(pickup, tooth) % 1;
            for (double m = Math.ceil(first * frequency - phase);
                    (m + phase) * period + half < signal.length - 1;
                    m++) {
                double centre = (m + phase) * period;
                double value = integral(signal, Math.max(0, centre - half), centre + half) / (2 * half) - zero;
                double weight = comb.weight(centre);
                weights += weight;
                squaredWeights += weight * weight;
                sum += weight * value;
                squares += weight * value * value;
            }
        }
        if (weights == 0) {
            return new Value(0, Double.POSITIVE_INFINITY);
        }
        double mean = sum / weights;
        if (!Double.isFinite(mean)) {
            throw new IllegalArgumentException("signal and zero must be finite");
        }
        return new Value(mean, Math.sqrt(Math.max(0, squares / weights - mean * mean) * squaredWeights) / weights);
    }

    /** Integrates the straight lines between the samples. */
    private static double integral(double[] signal, double from, double to) {
        int first = (int) from;
        int last = (int) to;
        double sum = partial(signal, last, to - last) - partial(signal, first, from - first);
        for (int n = first; n < last; n++) {
            sum += (signal[n] + signal[n + 1]) / 2;
        }
        return sum;
    }

    private static double partial(double[] signal, int n, double share) {
        return share * (signal[n] + share / 2 * (signal[n + 1] - signal[n]));
    }
}
