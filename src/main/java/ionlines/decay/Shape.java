package ionlines.decay;

import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.function.DoubleUnaryOperator;

/**
 * What one ion of unit amplitude gives: exp((2πi·bin - decay)·t + (πi·drift - dephasing)·t²), until t = end. A fit
 * moves only those of drift, dephasing and end that are in use.
 *
 * @param bin the frequency at the start
 * @param drift what the frequency gains over the record, in bins
 * @param click the area of a click at the end, in quadrature to the ion. A real ion's mirror image ends with it, and
 *     that is what a window sees of it; the part that is in phase only moves the end by a sample or two
 */
record Shape(double bin, double decay, double drift, double dephasing, double end, double click) {
    /** A drift or dephasing that is in use, but changes nothing yet. */
    private static final double SEED = 1e-6;

    /** The envelope counts as gone after so many nepers. */
    private static final double GONE_NEPERS = 16;

    private static final int SIMPSON_STEPS = 32;

    /** What a line may have beyond a pole, and the nats that it must gain. */
    enum Feature {
        /** 4.2 standard deviations, since a false drift would move the frequency by fifteen of its errors. */
        DRIFT(9),
        /** 3.7 standard deviations, and only one sign counts. */
        DEPHASING(7),
        /** An end is looked for in about twenty independent places. */
        END(10);

        final double priceNats;

        Feature(double priceNats) {
            this.priceNats = priceNats;
        }
    }

    Shape(double bin, double decay, double drift, double dephasing, double end) {
        this(bin, decay, drift, dephasing, end, 0);
    }

    Shape withoutClick() {
        return new Shape(bin, decay, drift, dephasing, end);
    }

    static Shape of(Pole pole) {
        return new Shape(pole.bin(), pole.decay(), 0, 0, 1);
    }

    boolean has(Feature feature) {
        return switch (feature) {
            case DRIFT -> drift != 0;
            case DEPHASING -> dephasing != 0;
            case END -> end < 1;
        };
    }

    boolean isCurved() {
        return drift != 0 || dephasing != 0;
    }

    boolean isPole() {
        return !isCurved() && end == 1;
    }

    /** Returns the same shape, with its drift and dephasing free to be fitted. */
    Shape loosened() {
        return loosened(Feature.DRIFT).loosened(Feature.DEPHASING);
    }

    Shape loosened(Feature feature) {
        return has(feature)
                ? this
                : new Shape(
                        bin,
                        decay,
                        feature == Feature.DRIFT ? SEED : drift,
                        feature == Feature.DEPHASING ? SEED : dephasing,
                        end,
                        click);
    }

    /** Returns a like shape that lacks the feature. */
    Shape without(Feature feature) {
        return switch (feature) {
            case DRIFT -> new Shape(middleBin(), decay, 0, dephasing, end, click);
            case DEPHASING -> new Shape(bin, decay + 2 * dephasing * middle(), drift, 0, end, click);
            case END -> new Shape(bin, decay, drift, dephasing, 1);
        };
    }

    double priceNats() {
        double nats = 0;
        for (Feature feature : Feature.values()) {
            nats += has(feature) ? feature.priceNats : 0;
        }
        return nats;
    }

    /** Returns the shape as it is in a record that many times as long. */
    Shape stretched(double factor) {
        return new Shape(
                bin * factor,
                decay * factor,
                drift * factor * factor,
                dephasing * factor * factor,
                end < 1 ? end / factor : 1);
    }

    Shape movedTo(double otherBin) {
        return new Shape(otherBin, decay, drift, dephasing, end);
    }

    double envelope(double t) {
        return Math.exp(-(decay + dephasing * t) * t);
    }

    double phaseRad(double t) {
        return Math.PI * (2 * bin + drift * t) * t;
    }

    /** Writes samples from time t on, divided by the first. The end plays no part. */
    void sample(double t, double step, double[] pairs, int count) {
        double turnSize = Math.exp(-(decay + dephasing * (2 * t + step)) * step);
        double turnRad = Math.PI * (2 * bin + drift * (2 * t + step)) * step;
        double turnRe = turnSize * Math.cos(turnRad);
        double turnIm = turnSize * Math.sin(turnRad);
        double bendSize = Math.exp(-2 * dephasing * step * step);
        double bendRe = bendSize * Math.cos(2 * Math.PI * drift * step * step);
        double bendIm = bendSize * Math.sin(2 * Math.PI * drift * step * step);
        double re = 1;
        double im = 0;
        for (int n = 0; n < count; n++) {
            pairs[2 * n] = re;
            pairs[2 * n + 1] = im;
            double next = re * turnRe - im * turnIm;
            im = re * turnIm + im * turnRe;
            re = next;
            next = turnRe * bendRe - turnIm * bendIm;
            turnIm = turnRe * bendIm + turnIm * bendRe;
            turnRe = next;
        }
    }

    /** Returns the mean of the envelope: the height of the line's peak, unless it drifts. */
    double mean() {
        return envelopeIntegral(1);
    }

    double meanSquare() {
        return envelopeIntegral(2);
    }

    private double envelopeIntegral(int power) {
        if (dephasing != 0) {
            return integral(t -> Math.pow(envelope(t), power), power);
        }
        return Math.abs(decay) < 1e-9 ? end : -Math.expm1(-power * decay * end) / (power * decay);
    }

    /** Returns the mean over the record of t^order times the square of the envelope. */
    double moment(int order) {
        return integral(t -> Math.pow(t, order) * Math.pow(envelope(t), 2), 2);
    }

    private double integral(DoubleUnaryOperator function, int power) {
        double nepers = GONE_NEPERS / power;
        double gone = 2 * nepers / (Math.abs(decay) + Math.sqrt(decay * decay + 4 * dephasing * nepers));
        double step = Math.min(end, gone) / SIMPSON_STEPS;
        double sum = 0;
        for (int i = 0; i <= SIMPSON_STEPS; i++) {
            sum += function.applyAsDouble(i * step) * (i % SIMPSON_STEPS == 0 ? 1 : 2 + 2 * (i % 2));
        }
        return sum * step / 3;
    }

    /** Returns the time about which the line's energy lies. */
    private double middle() {
        return moment(1) / meanSquare();
    }

    /** Returns the centroid of the line's spectrum. */
    double middleBin() {
        return drift == 0 ? bin : bin + drift * middle();
    }

    /** Returns the straight phase that is nearest to the bent one, if they differ by less than about a radian. */
    OptionalDouble peakBin() {
        double[] moments = new double[4];
        Arrays.setAll(moments, order -> integral(t -> Math.pow(t, order) * envelope(t), 1));
        double mean = moments[1] / moments[0];
        double variance = moments[2] / moments[0] - mean * mean;
        return Math.PI * Math.abs(drift) * variance < 1
                ? OptionalDouble.of(bin + drift * (moments[3] - mean * moments[2]) / (2 * moments[0] * variance))
                : OptionalDouble.empty();
    }

    /** Returns about the decay of a pole that is as tall. */
    double likeDecay() {
        return dephasing == 0 && end == 1 ? decay : (1 - end * envelope(end)) / mean();
    }

    boolean overlaps(Shape other) {
        return Math.abs(middleBin() - other.middleBin()) < 1 + halfWidthBins() + other.halfWidthBins();
    }

    double halfWidthBins() {
        return likeDecay() / (2 * Math.PI);
    }
}
