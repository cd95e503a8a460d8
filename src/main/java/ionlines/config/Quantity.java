package ionlines.config;

import ionlines.text.Words;
import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a number with an optional unit, such as {@code 245 MHz} or {@code 5ms}. */
final class Quantity {
    private static final Pattern FORM =
            Pattern.compile("([+-]?(?:\\d[\\d_]*+\\.?\\d*+|\\.\\d+)(?:[eE][+-]?\\d{1,3})?) *(.*)");
    private static final Map<String, Integer> PREFIXES =
            Map.of("", 0, "p", -12, "n", -9, "u", -6, "m", -3, "k", 3, "K", 3, "M", 6, "G", 9, "T", 12);
    /** Units that take prefixes both ways. Seconds take only the small ones, and decibels and radians none. */
    private static final Set<String> PREFIXED = Set.of("Hz", "S/s", "B", "V", "m");

    private Quantity() {}

    /** Takes "" as the unit of a plain number. Decimal arithmetic keeps 243.2 MHz exact. */
    static BigDecimal parse(String text, String unit) {
        if (text.matches(".*\\d,\\d.*")) {
            throw new IllegalArgumentException("has a comma; write a decimal point, and no thousands separators");
        }
        Matcher form = FORM.matcher(text.replace('\u2212', '-'));
        if (text.length() > 80 || !form.matches()) {
            throw new IllegalArgumentException("is not a number");
        }
        String suffix =
                form.group(2).replace('\u00B5', 'u').replace('\u03BC', 'u').replace("²", "2");
        return new BigDecimal(form.group(1).replace("_", "")).multiply(factor(suffix, unit));
    }

    /** Writes the end of a range briefly, in a form that {@link #parse} reads: {@code 1 THz}, {@code 1e9 s}. */
    static String brief(double value, String unit) {
        BigDecimal number = BigDecimal.valueOf(value).stripTrailingZeros();
        int exponent = number.precision() - number.scale() - 1;
        int power = PREFIXED.contains(unit) || (unit.equals("s") && exponent < 0) ? 3 * Math.floorDiv(exponent, 3) : 0;
        if (power != 0 && Math.abs(power) <= 12) {
            return Words.decimal(number.movePointLeft(power)) + " " + "pnµm kMGT".charAt(power / 3 + 4) + unit;
        }
        // Nobody counts more than five zeros.
        boolean round = number.precision() == 1 && exponent > 5;
        String digits = round ? number.unscaledValue() + "e" + exponent : Words.decimal(number);
        return unit.isEmpty() ? digits : digits + " " + unit;
    }

    private static BigDecimal factor(String suffix, String unit) {
        if (suffix.isEmpty()) {
            return BigDecimal.ONE;
        }
        Map<String, String> others =
                switch (unit) {
                    case "" -> Map.of("%", "0.01", "ppm", "1e-6");
                    case "s" -> Map.of("min", "60", "h", "3600");
                    case "Tm" -> Map.of("t·m", "1", "t m", "1", "t*m", "1", "t.m", "1");
                    case "MeV/u" -> Map.of("amev", "1", "kev/u", "1e-3", "gev/u", "1e3");
                    default -> Map.of();
                };
        String other = others.get(suffix.toLowerCase(Locale.ROOT));
        if (other != null) {
            return new BigDecimal(other);
        }
        List<String> names = unit.equals("S/s") ? List.of("S/s", "sps", "Sa/s", "Hz") : List.of(unit);
        for (String name : names) {
            int at = suffix.length() - name.length();
            if (!name.isEmpty() && at >= 0 && suffix.substring(at).equalsIgnoreCase(name)) {
                String prefix = suffix.substring(0, at);
                if (prefix.equals("m") && !unit.equals("s") && !suffix.endsWith(name)) {
                    throw new IllegalArgumentException("could be milli or mega; write m" + name + " or M" + name);
                }
                Integer power = PREFIXES.get(prefix);
                if (power != null) {
                    return BigDecimal.ONE.scaleByPowerOfTen(power);
                }
            }
        }
        throw new IllegalArgumentException("has the unknown unit " + Words.quoted(suffix));
    }
}
