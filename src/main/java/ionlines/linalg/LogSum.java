package ionlines.linalg;

/** The sum of the logarithms of values between 1e-150 and 1e150. It multiplies them, and so takes few logarithms. */
public final class LogSum {
    private double logs;
    private double product = 1;

    public void add(double value) {
        product *= value;
        if (!(product > 1e-150 && product < 1e150)) {
            logs += Math.log(product);
            product = 1;
        }
    }

    /** Returns the sum of r - 1 - ln r over the ratios r of measured to expected, each between 1e-35 and 1e35. */
    public static double gammaDeviance(double[] measured, double[] expected) {
        LogSum logs = new LogSum();
        double sum = 0;
        int k = 0;
        // Four at a time, so that the divisions overlap.
        for (; k + 3 < measured.length; k += 4) {
            double a = measured[k] / expected[k];
            double b = measured[k + 1] / expected[k + 1];
            double c = measured[k + 2] / expected[k + 2];
            double d = measured[k + 3] / expected[k + 3];
            sum += (a + b) + (c + d) - 4;
            logs.add((a * b) * (c * d));
        }
        for (; k < measured.length; k++) {
            sum += measured[k] / expected[k] - 1;
            logs.add(measured[k] / expected[k]);
        }
        return sum - logs.total();
    }

    public double total() {
        return logs + Math.log(product);
    }
}
