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

    public double total() {
        return logs + Math.log(product);
    }
}
