package ionlines.ions;

/** A candidate. Its mass is that of the ion, not the atom. */
public record Ion(String name, double massU, int charge) {
    double massToCharge() {
        return massU / charge;
    }
}
