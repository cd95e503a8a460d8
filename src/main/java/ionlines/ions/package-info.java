/**
 * Mass tables, candidates, and the calibration that names the ions of a ring.
 *
 * <p>Internal: not offered to other programs.
 */
package ionlines.ions;
