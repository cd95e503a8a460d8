/**
 * Finds and fits the peaks of a ready-made spectrum, whose noise is not known beforehand.
 *
 * <p>Internal: not offered to other programs.
 */
package ionlines.peaks;
