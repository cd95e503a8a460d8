package ionlines.model;

/** How a stream with regular gaps comes: at least so many samples without one, once in so many indices. */
public record Bursts(long samples, long periodSamples) {}
