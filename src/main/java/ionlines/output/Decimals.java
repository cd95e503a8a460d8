package ionlines.output;

import ionlines.text.Words;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.stream.IntStream;

/**
 * Rounds numbers to the text that {@link Words#decimal} writes. A crowded list has thousands, so they are rounded as
 * whole numbers, and exact decimals are left for those that lie on an edge.
 */
final class Decimals {
    private static final int MAX_EXPONENT = 40;
    private static final double[] POWERS = IntStream.rangeClosed(-MAX_EXPONENT, MAX_EXPONENT)
            .mapToDouble(exponent -> Double.parseDouble("1e" + exponent))
            .toArray();
    /** More than the relative error of a product with one of the powers. */
    private static final double ROUNDING = 1e-15;

    private Decimals() {}

    /** Keeps so many significant digits. */
    static String significant(double value, int digits) {
        int decimals = digits - 1 - exponent(value);
        return isClear(value, decimals) ? text(value, decimals) : Words.number(value, digits);
    }

    /** Keeps so many places after the point. */
    static String rounded(double value, int decimals) {
        return isClear(value, decimals)
                ? text(value, decimals)
                : Words.decimal(BigDecimal.valueOf(value).setScale(decimals, RoundingMode.HALF_EVEN));
    }

    /** Returns the power of ten of a finite value's leading digit. */
    static int exponent(double value) {
        double size = Math.abs(value);
        if (!(size >= POWERS[0] && size < POWERS[2 * MAX_EXPONENT])) {
            BigDecimal exact = BigDecimal.valueOf(value);
            return exact.precision() - exact.scale() - 1;
        }
        // The binary exponent gives it, or one less.
        int least = Math.max(-MAX_EXPONENT, (int) Math.floor(Math.getExponent(size) * 0.30102999566398));
        return size >= POWERS[MAX_EXPONENT + least + 1] ? least + 1 : least;
    }

    /** Tells whether double precision settles which way the value is rounded. */
    private static boolean isClear(double value, int decimals) {
        if (Math.abs(decimals) > MAX_EXPONENT) {
            return false;
        }
        double scaled = Math.abs(value) * POWERS[MAX_EXPONENT + decimals];
        return scaled > 1 && Math.abs(scaled - Math.floor(scaled) - 0.5) > ROUNDING * scaled;
    }

    private static String text(double value, int decimals) {
        long whole = (long) (Math.abs(value) * POWERS[MAX_EXPONENT + decimals] + 0.5);
        int zeros = -decimals;
        for (; whole % 10 == 0; zeros++) {
            whole /= 10;
        }
        String digits = Long.toString(whole);
        int exponent = digits.length() + zeros - 1;
        boolean plain = exponent >= -4 && exponent < 15;
        int beforePoint = plain ? exponent + 1 : 1;
        StringBuilder text = new StringBuilder(24).append(value < 0 ? "-" : "");
        if (beforePoint <= 0) {
            text.append("0.000", 0, 2 - beforePoint).append(digits);
        } else if (beforePoint < digits.length()) {
            text.append(digits, 0, beforePoint).append('.').append(digits, beforePoint, digits.length());
        } else {
            text.append(digits).append("0".repeat(beforePoint - digits.length()));
        }
        return (plain ? text : text.append('e').append(exponent)).toString();
    }
}
