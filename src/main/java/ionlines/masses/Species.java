package ionlines.masses;

import ionlines.ions.Place;
import ionlines.ions.RingLines;
import org.jspecify.annotations.Nullable;

/**
 * One harmonic of one kind of ion, as the lines of all injections show it once their fields are taken out.
 *
 * @param name null for a stranger, which is no candidate
 * @param mean of its ions' places
 * @param width their rms spread
 * @param count its lines in all injections
 * @param gain how far a change of the field moves it, relative to the other species
 * @param probability that it is there, and has this name
 * @param measure its mean by its own lines, without what the other species say
 */
record Species(@Nullable Name name, double mean, double width, double count, double gain, double probability, Measure measure) {
    /** The ions in a tail lie this many times as far out as the others. */
    static final double TAIL_WIDTHS = 3;
    /** Beyond so many of its tail's widths, a species has no ions. */
    static final double REACH = 5;

    /** A harmonic of a candidate. */
    record Name(Place place, long harmonic) {}

    /** {@code regular} is the probability that it lies on the calibration within the scatter. */
    record Measure(double place, double variance, double regular) {}

    /**
     * The density of a species' lines at one place, and how its logarithm changes.
     *
     * @param precision the slope towards the mean, over the distance
     * @param widthSlope against the logarithm of the width
     */
    record Density(double value, double precision, double widthSlope, double widthInformation) {
        static final Density NONE = new Density(0, 0, 0, 0);
    }

    static Species stranger(double mean, double width, double count) {
        return new Species(null, mean, width, count, 1, 1, new Measure(mean, width * width, 0));
    }

    Species with(double newMean, double newWidth, double newCount) {
        return new Species(name, newMean, newWidth, newCount, gain, probability, measure);
    }

    Species withProbability(double value) {
        return new Species(name, mean, width, count, gain, value, measure);
    }

    Species named(Name newName, double newGain) {
        return new Species(newName, mean, width, count, newGain, probability, measure);
    }

    Species measured(double place, double variance, double regular) {
        return new Species(name, mean, width, count, gain, probability, new Measure(place, variance, regular));
    }

    /**
     * Returns the density for a line.
     *
     * @param square of its distance from the mean
     * @param noise its variance beside that from the momenta
     * @param share one over the number of its ions
     * @param tailShare of all ions
     */
    Density density(double square, double noise, double share, double tailShare) {
        double core = share * width * width / (1 + (TAIL_WIDTHS * TAIL_WIDTHS - 1) * tailShare);
        double tail = TAIL_WIDTHS * TAIL_WIDTHS * core;
        if (square > REACH * REACH * (noise + tail)) {
            return Density.NONE;
        }
        double distance = Math.sqrt(square);
        double inCore = (1 - tailShare) * RingLines.normal(distance, noise + core);
        double sum = inCore + tailShare * RingLines.normal(distance, noise + tail);
        double ofCore = inCore / sum / (noise + core);
        double ofTail = (1 - inCore / sum) / (noise + tail);
        return new Density(
                count * sum,
                ofCore + ofTail,
                ofCore * core * (square / (noise + core) - 1) + ofTail * tail * (square / (noise + tail) - 1),
                2 * (ofCore * core * core / (noise + core) + ofTail * tail * tail / (noise + tail)));
    }
}
