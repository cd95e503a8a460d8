package ionlines.baseline;

import java.util.stream.IntStream;

/** The scaled complementary error function exp(x²)·erfc(x), which Commons Math lacks. Good to 1e-7. */
final class Erfcx {
    private static final double STEP = 0.75;
    private static final double[] TERMS = IntStream.rangeClosed(1, 5)
            .mapToDouble(n -> 2 * Math.exp(-n * n * STEP * STEP))
            .toArray();

    private Erfcx() {}

    /** Overflows to infinity below about -26. */
    static double of(double x) {
        if (x < 0) {
            return 2 * Math.exp(x * x) - of(-x);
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
