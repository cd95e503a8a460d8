package ionlines.masses;

import ionlines.ions.Place;
import org.jspecify.annotations.Nullable;

/**
 * One harmonic of one kind of ion, as the lines of all injections show it once their fields are taken out.
 *
 * @param name null for a stranger, which is no candidate
 * @param mean of its ions' places
 * @param width their rms spread
 * @param count its lines in all injections
 * @param gain how far a change of the field moves it, relative to the other species
 * @param lean the part of its width that the momenta make; negative if faster ions take longer for a turn
 * @param probability that it is there, and has this name
 * @param measure its mean by its own lines, without what the other species say
 */
record Species(
        @Nullable Name name,
        double mean,
        double width,
        double count,
        double gain,
        double lean,
        double probability,
        Measure measure) {
    /** A harmonic of a candidate. */
    record Name(Place place, long harmonic) {}

    /** {@code regular} is the probability that it lies on the calibration within the scatter. */
    record Measure(double place, double variance, double regular) {}

    static Species stranger(double mean, double width, double count) {
        return new Species(null, mean, width, count, 1, 0, 1, new Measure(mean, width * width, 0));
    }

    Species with(double newMean, double newWidth, double newCount) {
        return new Species(name, newMean, newWidth, newCount, gain, lean, probability, measure);
    }

    Species withProbability(double value) {
        return new Species(name, mean, width, count, gain, lean, value, measure);
    }

    Species named(@Nullable Name newName, double newGain, double newLean) {
        return new Species(newName, mean, width, count, newGain, newLean, probability, measure);
    }

    Species measured(double place, double variance, double regular) {
        return new Species(name, mean, width, count, gain, lean, probability, new Measure(place, variance, regular));
    }
}
