package ionlines.ions;

/**
 * A candidate in a {@link RingLaw}'s coordinates.
 *
 * @param variance what the doubt in its mass adds to that of y
 * @param strayVariance what more it adds if the table is wrong
 */
public record Place(Ion ion, double x, double variance, double strayVariance) {
    /** Extrapolated masses, and measured ones that turn out wrong, miss by a few hundred keV. */
    private static final double STRAY_KEV = 300;

    public static Place of(Ion ion, Ion reference, RingLaw law, double revolutionHz) {
        double ratio = ion.massToCharge() / reference.massToCharge();
        double yPerKev = law.slope(revolutionHz) * xPerKev(ion, ratio, law);
        double stray = Math.pow(yPerKev * STRAY_KEV, 2);
        return new Place(ion, law.x(ratio), Math.pow(yPerKev * ion.sigmaKev(), 2) + (ion.unknown() ? stray : 0), stray);
    }

    /** Takes the ion's mass to charge over the reference's. */
    public static double xPerKev(Ion ion, double ratio, RingLaw law) {
        return law.x(ratio * (1 + 1 / (ion.massU() * Ion.KEV_PER_U))) - law.x(ratio);
    }
}
