package ionlines.masses;

import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/**
 * How the ions of every species lie about their mean: a normal core and a normal tail, with a variance of one together.
 * All species share the ring's acceptance in momentum, so one shape is learnt for all.
 *
 * @param tailShift towards higher momenta, in widths of the core
 * @param tailWidths how many times as wide as the core the tail is
 */
record Shape(double tailShare, double tailShift, double tailWidths) {
    /** It has just so much of a tail that one odd line does not move a mean. */
    static final Shape NORMAL = new Shape(0.002, 0, 3);

    /** A search may always start anew from wings, from a tail to either side, or from a flat top. */
    private static final List<Shape> KINDS = List.of(
            NORMAL, new Shape(0.1, 0, 3), new Shape(0.25, 2, 2), new Shape(0.25, -2, 2), new Shape(0.5, 2.5, 1));

    /** What three more parameters cost, in nats. */
    private static final double COST_NATS = 4;
    /** A species has no ions beyond so many of its widths. */
    static final double REACH = 15;
    /** And a line's noise does not carry it further than so many errors. */
    static final double NOISE_REACH = 5;

    /**
     * The density at one place, and how its logarithm changes.
     *
     * @param slope against the species' mean
     * @param precision the curvature there, were it known whether the ion is in the tail
     * @param widthSlope against the logarithm of the width
     */
    record Density(double value, double slope, double precision, double widthSlope, double widthInformation) {
        static final Density NONE = new Density(0, 0, 0, 0, 0);
    }

    /** Returns what a shape has to gain over the normal one, in nats. */
    double cost() {
        return equals(NORMAL) ? 0 : COST_NATS;
    }

    /** Returns this shape, and those that are worth trying in its place. */
    List<Shape> rivals() {
        Stream<Shape> steps = DoubleStream.of(-1, 1)
                .boxed()
                .flatMap(sign -> Stream.of(
                        new Shape(Math.min(0.5, tailShare * Math.pow(1.5, sign)), tailShift, tailWidths),
                        new Shape(tailShare, tailShift + sign / 2, tailWidths),
                        new Shape(tailShare, tailShift, Math.max(1, tailWidths * Math.pow(1.25, sign)))));
        return Stream.of(Stream.of(this), KINDS.stream(), equals(NORMAL) ? Stream.<Shape>empty() : steps)
                .flatMap(shapes -> shapes)
                .distinct()
                .toList();
    }

    /**
     * Returns the density of a species' lines, for lines that are alike.
     *
     * @param offset of their mean place from the species'
     * @param spread the variance of their places
     * @param noise the variance of each one's place, beside that from the momenta
     * @param share one over the number of ions in each
     */
    Density density(Species species, double offset, double spread, double noise, double share) {
        double variance = share * species.width() * species.width();
        if (offset * offset > REACH * REACH * variance + NOISE_REACH * NOISE_REACH * noise) {
            return Density.NONE;
        }
        // The mean of many ions has lost the skew.
        double shift = tailShift * species.lean() * Math.sqrt(share);
        double core = variance / (1 + tailShare * (tailWidths * tailWidths - 1 + (1 - tailShare) * shift * shift));
        double apart = shift * Math.sqrt(core);
        Density inCore = part(1 - tailShare, offset, -tailShare * apart, spread, core, noise);
        Density inTail =
                part(tailShare, offset, (1 - tailShare) * apart, spread, tailWidths * tailWidths * core, noise);
        double sum = inCore.value() + inTail.value();
        double ofTail = inTail.value() / (sum + Double.MIN_NORMAL);
        return new Density(
                species.count() * sum,
                inCore.slope() + ofTail * (inTail.slope() - inCore.slope()),
                inCore.precision() + ofTail * (inTail.precision() - inCore.precision()),
                inCore.widthSlope() + ofTail * (inTail.widthSlope() - inCore.widthSlope()),
                inCore.widthInformation() + ofTail * (inTail.widthInformation() - inCore.widthInformation()));
    }

    private static Density part(double share, double offset, double middle, double spread, double own, double noise) {
        double precision = 1 / (own + noise);
        double rest = offset - middle;
        double square = (rest * rest + spread) * precision;
        return new Density(
                share * Math.exp(-square / 2) * Math.sqrt(precision / (2 * Math.PI)),
                rest * precision,
                precision,
                (own * (square - 1) + rest * middle) * precision,
                (2 * own * own * precision + middle * middle) * precision);
    }
}
