package ionlines.decay;

import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;

/**
 * What one ion of unit amplitude gives: the phase of its path, under the envelope exp(-decay·t - dephasing·t²), until t
 * = end. A fit moves only those features that are in use.
 *
 * @param damped whether the decay is in use, be it zero
 * @param click the area of a click at the end, in quadrature to the ion. A real ion's mirror image ends with it, and
 *     that is what a window sees of it; the part that is in phase only moves the end by a sample or two
 */
record Shape(Path path, boolean damped, double decay, double dephasing, double end, double click) {
    /** A feature that is in use, but changes nothing yet. */
    private static final double SEED = 1e-6;

    /** The envelope counts as gone after so many nepers. */
    private static final double GONE_NEPERS = 16;

    private static final int SIMPSON_STEPS = 32;

    /** What a line may have beyond a steady tone. Of several bends or jumps, the last is meant. */
    enum Feature {
        DECAY,
        DRIFT,
        DEPHASING,
        END,
        BEND,
        JUMP
    }

    /** Makes a line that decays and lasts. */
    Shape(double bin, double decay, double drift, double dephasing) {
        this(new Path(bin, drift), true, decay, dephasing, 1, 0);
    }

    static Shape of(Pole pole) {
        return new Shape(pole.bin(), pole.decay(), 0, 0);
    }

    /** Returns a single ion, whose drift is free to be fitted. */
    static Shape ion(Path path, double end) {
        return new Shape(path, false, 0, 0, end, 0).loosened(Feature.DRIFT);
    }

    double bin() {
        return path.bin();
    }

    double drift() {
        return path.drift();
    }

    Shape along(Path other) {
        return new Shape(other, damped, decay, dephasing, end, click);
    }

    Shape until(double otherEnd) {
        return new Shape(path, damped, decay, dephasing, otherEnd, 0);
    }

    Shape movedTo(double otherBin) {
        return along(path.from(otherBin));
    }

    private Shape fading(boolean isDamped, double otherDecay, double otherDephasing) {
        return new Shape(path, isDamped, otherDecay, otherDephasing, end, click);
    }

    boolean has(Feature feature) {
        return switch (feature) {
            case DECAY -> damped;
            case DRIFT -> drift() != 0;
            case DEPHASING -> dephasing != 0;
            case END -> end < 1;
            case BEND -> !path.bends().isEmpty();
            case JUMP -> !path.jumps().isEmpty();
        };
    }

    boolean isCurved() {
        return drift() != 0 || dephasing != 0;
    }

    boolean isPole() {
        return !isCurved() && end == 1 && path.isStraight();
    }

    /** Tells whether it does what single ions do: it drifts, jumps or is lost. */
    boolean moves() {
        return drift() != 0 || end < 1 || !path.isStraight();
    }

    /** Returns the same shape, with its drift and dephasing free to be fitted. */
    Shape loosened() {
        return loosened(Feature.DRIFT).loosened(Feature.DEPHASING);
    }

    /** Returns the same shape with a feature free to be fitted. An end or a jump has to be looked for instead. */
    Shape loosened(Feature feature) {
        return switch (feature) {
            case DECAY -> fading(true, decay, dephasing);
            case DRIFT -> drift() != 0 ? this : along(path.drifting(SEED));
            case DEPHASING -> dephasing != 0 ? this : fading(damped, decay, SEED);
            case BEND ->
                along(path.withBends(Stream.concat(path.bends().stream(), Stream.of(0.0))
                                .toList()))
                        .loosened(Feature.DRIFT);
            case END, JUMP -> this;
        };
    }

    /** Returns a like shape that lacks a feature that this one has. */
    Shape without(Feature feature) {
        return switch (feature) {
            case DECAY -> fading(false, 0, dephasing);
            case DRIFT -> along(path.drifting(0).from(bin() + drift() * middle()));
            case DEPHASING -> fading(true, decay + 2 * dephasing * middle(), 0);
            case END -> until(1);
            case BEND ->
                along(path.withBends(path.bends().subList(0, path.bends().size() - 1)));
            case JUMP -> {
                Path.Jump last = path.jumps().get(path.jumps().size() - 1);
                Path fewer = path.withJumps(path.jumps().subList(0, path.jumps().size() - 1));
                // The longer stretch stays where it is.
                yield along(fewer.from(bin() + (last.time() < end / 2 ? last.bins() : 0)));
            }
        };
    }

    /** Returns the shape as it is in a record that many times as long. */
    Shape stretched(double factor) {
        return new Shape(
                path.stretched(factor),
                damped,
                decay * factor,
                dephasing * factor * factor,
                end < 1 ? end / factor : 1,
                0);
    }

    double envelope(double t) {
        return Math.exp(-(decay + dephasing * t) * t);
    }

    /** Writes the samples from one index up to another, of a record of that length. The end plays no part. */
    void sample(int from, int to, int length, double[] pairs) {
        double step = 1.0 / length;
        for (int n = from; n < to; ) {
            double t = n * step;
            double size = envelope(t);
            double rad = path.phaseRad(t);
            pairs[2 * (n - from)] = size * Math.cos(rad);
            pairs[2 * (n - from) + 1] = size * Math.sin(rad);
            // Only a straight stretch follows from its first sample.
            int next = has(Feature.BEND)
                    ? n + 1
                    : (int) Math.max(n + 1, Math.min(to, Math.ceil(path.nextJump(t) * length)));
            if (next > n + 1) {
                carryOn(t, step, pairs, n - from, next - from);
            }
            n = next;
        }
    }

    private void carryOn(double t, double step, double[] pairs, int from, int to) {
        double turnSize = Math.exp(-(decay + dephasing * (2 * t + step)) * step);
        double turnRad = Math.PI * (2 * path.binAt(t) + drift() * step) * step;
        double turnRe = turnSize * Math.cos(turnRad);
        double turnIm = turnSize * Math.sin(turnRad);
        double bendSize = Math.exp(-2 * dephasing * step * step);
        double bendRe = bendSize * Math.cos(2 * Math.PI * drift() * step * step);
        double bendIm = bendSize * Math.sin(2 * Math.PI * drift() * step * step);
        double re = pairs[2 * from];
        double im = pairs[2 * from + 1];
        for (int n = from; n < to; n++) {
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
        if (path.isStraight()) {
            return drift() == 0 ? bin() : bin() + drift() * middle();
        }
        return integral(t -> path.binAt(t) * Math.pow(envelope(t), 2), 2) / moment(0);
    }

    /** Returns the straight phase that is nearest to the bent one, if they differ by less than about a radian. */
    OptionalDouble peakBin() {
        double[] moments = new double[4];
        Arrays.setAll(moments, order -> integral(t -> Math.pow(t, order) * envelope(t), 1));
        double mean = moments[1] / moments[0];
        double variance = moments[2] / moments[0] - mean * mean;
        return Math.PI * Math.abs(drift()) * variance < 1 && path.isStraight()
                ? OptionalDouble.of(bin() + drift() * (moments[3] - mean * moments[2]) / (2 * moments[0] * variance))
                : OptionalDouble.empty();
    }

    /** Returns about the decay of a pole that is as tall. */
    double likeDecay() {
        return dephasing == 0 && end == 1 ? decay : (1 - end * envelope(end)) / mean();
    }

    /** Returns the frequencies that it passes, with its width. */
    Reach reach() {
        return path.reach(end).widened(Math.max(halfWidthBins(), (1 / end - 1) / 2));
    }

    boolean overlaps(Shape other) {
        return Math.abs(middleBin() - other.middleBin()) < 1 + halfWidthBins() + other.halfWidthBins();
    }

    double halfWidthBins() {
        return likeDecay() / (2 * Math.PI);
    }
}
