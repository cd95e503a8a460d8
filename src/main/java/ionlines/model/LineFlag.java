package ionlines.model;

import java.util.Locale;

/** A reason to distrust one line. */
public enum LineFlag {
    /** No shape explains it, or its fit is unsure. Its frequency and power are the moments of what stands over the floor. */
    MISFIT(1),
    /** It may be several lines: it is wider than its neighbours allow, or its share of an overlap is a guess. */
    BLEND(2),
    /** The receiver may have made it: it lies at zero frequency, or mirrors a much stronger line. */
    SPUR(4),
    /** It is noise, of which the frame holds so few independent values that its errors are a guess. */
    SPECKLE(8),
    /** It is a modulation of another line, and no ion. */
    SIDEBAND(16),
    /** It is a harmonic of another line's motion, and no ion. */
    OVERTONE(32);

    private final int bit;

    LineFlag(int bit) {
        this.bit = bit;
    }

    /** Returns its value in a sum of flags, as a process variable holds it. */
    public int bit() {
        return bit;
    }

    /** Returns the name used in line lists. */
    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
