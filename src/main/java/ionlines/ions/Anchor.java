package ionlines.ions;

/** The line from which a list's calibration is grown, and what it is taken for. */
public record Anchor(int line, Ion ion, long harmonic) {}
