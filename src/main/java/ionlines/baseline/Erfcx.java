package ionlines.baseline;

import java.util.stream.IntStream;

/** The scaled complementary error function exp(x²)·erfc(x), which Hipparchus lacks. Good to 1e-7. */
final class Erfcx {
    private static final double STEP = 0.75;
    private static final double[] TERMS = IntStream.rangeClosed(1, 5)
            .mapToDouble(n -> 2 * Math.exp(-n * n * STEP * STEP))
            .toArray();

    private static final double TABLE_REACH = 6;
    private static final int POINTS_PER_UNIT = 128;
    private static final double[] TABLE = IntStream.rangeClosed(0, (int) (2 * TABLE_REACH * POINTS_PER_UNIT))
            .mapToDouble(i -> integrated((double) i / POINTS_PER_UNIT - TABLE_REACH))
            .toArray();

    private Erfcx() {}

    /** Overflows to infinity below about -26. */
    static double of(double x) {
        if (!(Math.abs(x) < TABLE_REACH)) {
            return integrated(x);
        }
        // Taylor's series about the nearest tabulated point. The derivatives follow from f' = 2xf - 2/√π.
        int i = (int) ((x + TABLE_REACH) * POINTS_PER_UNIT + 0.5);
        double at = i * (1.0 / POINTS_PER_UNIT) - TABLE_REACH;
        double c0 = TABLE[i];
        double c1 = 2 * at * c0 - 2 / Math.sqrt(Math.PI);
        double c2 = at * c1 + c0;
        double c3 = 2.0 / 3 * (at * c2 + c1);
        double c4 = (at * c3 + c2) / 2;
        double h = x - at;
        return c0 + h * (c1 + h * (c2 + h * (c3 + h * c4)));
    }

    private static double integrated(double x) {
        if (x < 0) {
            return 2 * Math.exp(x * x) - integrated(-x);
        }
        if (x < 1e-4) {
            return 1 - 2 * x / Math.sqrt(Math.PI);
        }
        // The trapezoid rule on (x/π) ∫ exp(-t²) / (t² + x²) dt, less the residue of the pole that it passes.
        double sum = 1 / (x * x);
        for (int n = 1; n <= TERMS.length; n++) {
            sum += TERMS[n - 1] / (n * n * STEP * STEP + x * x);
        }
        double pole = x < Math.PI / STEP ? 2 * Math.exp(x * x) / Math.expm1(2 * Math.PI * x / STEP) : 0;
        return STEP * x / Math.PI * sum - pole;
    }
}
