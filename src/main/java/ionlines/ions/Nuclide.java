package ionlines.ions;

/** A nuclide; {@code state} is empty for the ground state, or NUBASE's letter. */
public record Nuclide(int z, int a, String state) {
    public String name(int charge) {
        return a + state + Elements.symbol(z) + charge + "+";
    }

    public Nuclide ground() {
        return new Nuclide(z, a, "");
    }
}
