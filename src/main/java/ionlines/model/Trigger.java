package ionlines.model;

/**
 * An event that starts a new frame.
 *
 * @param index the sample at which it came
 * @param injection true if lists count time from it; false for a reset, after which they count none
 */
public record Trigger(long index, boolean injection) {}
