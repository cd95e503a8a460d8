package ionlines.setup.keys;

import ionlines.config.Configuration;
import java.util.Locale;

/** The values of analysis.mode. */
public enum Mode {
    SCHOTTKY,
    TRANSIENT,
    COMB;

    public static Mode of(Configuration config) {
        return valueOf(config.get(AnalysisKeys.MODE).toUpperCase(Locale.ROOT));
    }
}
