package ionlines.stack;

/** Why an injection was passed over. Saved parts count these in this order, so new ones go at the end. */
public enum Rejection {
    EMPTY("without lines to align on"),
    AMBIGUOUS("with lines that fit at more than one shift"),
    DAMAGED("with too many lost, clipped or stray samples"),
    DISTURBED("with another noise level than the rest"),
    UNLIKE("with another rate or tuning than the first"),
    UNREADABLE("that could not be read");

    private final String description;

    Rejection(String description) {
        this.description = description;
    }

    /** Returns words that can follow "3 injections". */
    String description() {
        return description;
    }
}
