package ionlines.recording.formats.csv;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The units that a heading may name, by symbol or in words. */
enum Units {
    SECONDS("s|se[ck]s?|second[se]?s?|sekunden?"),
    VOLTS("v|volts?"),
    HERTZ("hz|hertz");

    private final Pattern pattern;

    /** The replacement character is what is left of a micro sign in another code page. "10 ms" is a value and no unit, but "CH1 mV" is one. */
    Units(String names) {
        pattern = Pattern.compile("(?iu)(?<![\\p{L}\\d\uFFFD])" + (names.startsWith("v") ? "" : "(?<!\\d )")
                + "(femto|pi[ck]o|nano|mi[ck]ro|milli|kilo|mega|giga|[fpnuμmkg]|\uFFFD{1,2})?[ -]?(" + names
                + ")(?![\\p{L}\\d])");
    }

    /** Returns the size of the unit that the text names last, or NaN if it names none. */
    double in(String text) {
        String words = text.replaceFirst("^(?i)(time|freq(uency)?)", "$1 ");
        double size = Double.NaN;
        for (Matcher found = pattern.matcher(words); found.find(); ) {
            String prefix = found.group(1) == null ? "" : found.group(1);
            size = switch (prefix.toLowerCase(Locale.ROOT)) {
                case "" -> 1;
                // Nobody means megaseconds, megavolts or, unless it is spelt just so, millihertz.
                case "m" -> this == HERTZ && !found.group().equals("mHz") ? 1e6 : 1e-3;
                case "milli" -> 1e-3;
                case "f", "femto" -> 1e-15;
                case "p", "pico", "piko" -> 1e-12;
                case "n", "nano" -> 1e-9;
                case "k", "kilo" -> 1e3;
                case "mega" -> 1e6;
                case "g", "giga" -> 1e9;
                default -> 1e-6;
            };
        }
        return size;
    }

    boolean isAllOf(String cell) {
        return pattern.matcher(cell).matches();
    }
}
