package ionlines.model;

import java.util.Locale;
import java.util.Set;

/** A reason to distrust a line list. */
public enum Flag {
    /** Samples of this frame, or whole frames before it, were lost or were not numbers. */
    GAP,
    /** The converter reached its rails. */
    CLIPPED,
    /** An oscillator had lost its lock or its reference clock. */
    UNLOCKED,
    /** The source ended, or a trigger came, before the frame was full. */
    PARTIAL,
    /** The recording holds less than its header or its sample size says. */
    TRUNCATED,
    /** The samples are made up. */
    SIMULATED,
    /** Every sample of the frame is zero. */
    SILENT,
    /** A band held more lines than one fit can take, so some may be missing. */
    CROWDED,
    /** Whole frames before this one were passed over, because the analysis could not keep up. */
    OVERLOAD,
    /** Pulses were cut out of the frame. */
    BLANKED,
    /** The floor, or the set-up, disagrees with the data. */
    MISFIT,
    /** The time is in doubt. */
    CLOCK,
    /** It is the first under settings that a reload has brought. */
    RECONFIGURED,
    /** The numerics failed on it, so it says nothing about the lines. */
    FAILED,
    /** The stream seems to hold many injections, and nothing marks them. */
    UNMARKED,
    /** The receiver says that it has another centre or rate than the settings. */
    MISTUNED,
    /** Too few of a trap's references were found, so its lines have no masses. */
    UNCALIBRATED,
    /** The spectrum is that of a tank circuit with the dips of trapped ions, and the settings do not say so. */
    RESONATOR;

    public void addIf(boolean applies, Set<Flag> flags) {
        if (applies) {
            flags.add(this);
        }
    }

    /** Returns the name used in line lists. */
    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
