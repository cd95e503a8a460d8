package ionlines.text;

import ionlines.model.Band;
import java.math.BigDecimal;
import java.math.MathContext;

/** Numbers and users' text, as they appear in messages. */
public final class Words {
    private static final int MAX_QUOTED = 60;

    private Words() {}

    /** Quotes a user's text, shortened, and with nothing in it that a terminal would obey. */
    public static String quoted(String text) {
        String shown = text.length() > MAX_QUOTED ? text.substring(0, MAX_QUOTED) + "..." : text;
        return "'" + plain(shown) + "'";
    }

    /** Returns the text with nothing in it that a terminal would obey. */
    public static String plain(String text) {
        return text.replaceAll("\\p{Cc}", "?");
    }

    /** Writes a number with up to twelve digits, and without an exponent unless it is extreme. */
    public static String number(double value) {
        return number(value, 12);
    }

    public static String number(double value, int digits) {
        return decimal(BigDecimal.valueOf(value).round(new MathContext(digits)));
    }

    public static String band(Band band) {
        return number(band.lowHz()) + ".." + number(band.highHz()) + " Hz";
    }

    /** Writes a decimal without trailing zeros, in a form that JSON, CSV and people all read. */
    public static String decimal(BigDecimal value) {
        BigDecimal lean = value.stripTrailingZeros();
        int exponent = lean.precision() - lean.scale() - 1;
        return exponent >= -4 && exponent < 15
                ? lean.toPlainString()
                : lean.movePointLeft(exponent).stripTrailingZeros().toPlainString() + "e" + exponent;
    }
}
