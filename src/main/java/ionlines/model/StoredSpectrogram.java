package ionlines.model;

import java.util.List;

/**
 * Ready-made spectra that follow each other evenly, on evenly spaced frequencies.
 *
 * @param rows the power per hertz in each, by rising frequency; one that lacks a number is empty
 */
public record StoredSpectrogram(double firstHz, double stepHz, int points, double stepS, List<float[]> rows) {}
