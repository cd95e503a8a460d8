package ionlines.model;

/**
 * The usable part of a frame's averaged periodogram, in V²/Hz or full scale²/Hz.
 *
 * @param firstHz absolute frequency of element 0
 */
public record Spectrum(double firstHz, double binHz, double[] density, double[] baseline) {}
