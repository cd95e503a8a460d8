package ionlines.linalg;

/** Functions of arguments that are mostly small, where a few terms of the series are far quicker than the library. */
public final class Series {
    /** Up to here, the terms that are left out come to less than 1e-11. */
    private static final double SMALL = 0.04;

    private Series() {}

    public static double exp(double x) {
        return Math.abs(x) < SMALL
                ? 1 + x * (1 + x * (0.5 + x * (1.0 / 6 + x * (1.0 / 24 + x * (1.0 / 120)))))
                : Math.exp(x);
    }
}
