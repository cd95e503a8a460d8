package ionlines.linalg;

/** Checks of what other programs give to the numerics. */
public final class Arguments {
    private Arguments() {}

    /** Throws IllegalArgumentException, with the argument's name and the place, unless all values are finite. */
    public static void requireFinite(String name, double[] values) {
        for (int i = 0; i < values.length; i++) {
            if (!Double.isFinite(values[i])) {
                throw new IllegalArgumentException(name + "[" + i + "] is " + values[i] + ", and must be finite");
            }
        }
    }
}
