package ionlines.station;

import ionlines.config.Configuration;
import java.util.Locale;

/** The values of analysis.mode. */
enum Mode {
    SCHOTTKY,
    TRANSIENT,
    COMB;

    static Mode of(Configuration config) {
        return valueOf(config.get(Keys.MODE).toUpperCase(Locale.ROOT));
    }
}
