/**
 * Finds the noise, the floor and the dips of a ready-made spectrum, so that the common fitter can find its lines.
 *
 * <p>Internal: not offered to other programs.
 */
package ionlines.peaks;
