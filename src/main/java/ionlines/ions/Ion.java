package ionlines.ions;

/**
 * A candidate.
 *
 * @param massU the mass of the ion, not the atom
 * @param excessKev the mass excess of the atom that goes with that mass
 * @param sigmaKev the table's error; zero for a mass that the user gave
 * @param unknown whether its mass is to be measured, so that the one here only says where to look
 */
public record Ion(Nuclide nuclide, int charge, double massU, double excessKev, double sigmaKev, boolean unknown) {
    /** CODATA 2018, which AME2020 uses. */
    static final double KEV_PER_U = 931_494.10242;

    public String name() {
        return nuclide.name(charge);
    }

    public Ion asUnknown() {
        return new Ion(nuclide, charge, massU, excessKev, sigmaKev, true);
    }

    public double massToCharge() {
        return massU / charge;
    }
}
