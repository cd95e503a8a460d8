package ionlines.analysis;

import java.util.Optional;

/** Which dips of a spectrum are lines. */
public enum DipChoice {
    /** The values decide, and a Penning trap's spectrum is flagged. */
    AUTO,
    NONE,
    /** Those under a smooth baseline, as in a transmittance. Schottky mode has none. */
    PLAIN,
    /** Those that ions make in the noise of a tank circuit. */
    RESONATOR;

    /** Tells whether the lines point down from a smooth baseline; empty if the values are to say. */
    Optional<Boolean> pointDown() {
        return this == AUTO ? Optional.empty() : Optional.of(this == PLAIN);
    }
}
