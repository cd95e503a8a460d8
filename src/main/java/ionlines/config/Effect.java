package ionlines.config;

/** What it takes for a running station to follow a change of a key. */
public enum Effect {
    /** A reload, after which the next frame has it. No sample is lost. */
    FRAME,
    /** A reload, which sets the source up anew and so leaves a gap. */
    GAP,
    RESTART
}
