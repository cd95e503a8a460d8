package ionlines.masses;

import ionlines.ions.Calibration;
import ionlines.ions.Ion;
import ionlines.ions.Names;
import ionlines.ions.Place;
import ionlines.ions.RingLaw;
import ionlines.ions.Scale;
import java.util.List;

/** The ion and the revolution frequency at which a law's coordinates are zero. */
record Origin(RingLaw law, Ion ion, double revolutionHz) {
    static Origin of(RingLaw law, Names names) {
        return new Origin(law, names.anchor().ion(), names.lines().revolutionHz());
    }

    Place place(Ion other) {
        return Place.of(other, ion, law, revolutionHz);
    }

    double y(double place, long harmonic) {
        return law.y(Math.exp(place) / (double) harmonic / revolutionHz);
    }

    double hertz(double y) {
        return revolutionHz * law.frequencyRatio(y);
    }

    /** Returns the step in y for a small relative step in frequency. */
    double yPerStep(double y) {
        return law.yPerRelativeStep(law.frequencyRatio(y));
    }

    /** Returns the revolution frequency that the ring's design gives. */
    double designHz(double x) {
        return hertz(law.slope(revolutionHz) * x);
    }

    /** Returns 1/γ² at a revolution frequency. It is the same for all ions of a cooled beam, and then given as one. */
    double inverseGammaSquared(double hertz) {
        return law instanceof RingLaw.Isochronous ring
                ? 1 - Math.pow(hertz * ring.circumferenceM() / Scale.LIGHT_M_PER_S, 2)
                : 1;
    }

    /** Returns how far a change of the field moves an ion of this revolution frequency, relative to this one. */
    double gain(double hertz) {
        return inverseGammaSquared(hertz) / inverseGammaSquared(revolutionHz);
    }

    Calibration calibration(List<Calibration.Point> points) {
        return Calibration.withOwnScatter(law, revolutionHz, points);
    }
}
