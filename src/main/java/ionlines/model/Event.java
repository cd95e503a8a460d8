package ionlines.model;

import java.util.Locale;
import java.util.OptionalLong;

/**
 * Something that happened to a track.
 *
 * @param atS when, on the scale of a list's start; a disappearance is known only some lists later
 * @param sigmaS the standard deviation of an end's time; zero for a beginning
 * @param daughter the track that a jump leads to
 */
public record Event(Kind kind, long track, double atS, double sigmaS, double frequencyHz, OptionalLong daughter) {
    /** What happened. */
    public enum Kind {
        APPEARED,
        DISAPPEARED,
        JUMPED;

        public String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }
}
