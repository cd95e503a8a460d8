/**
 * Mass tables, candidates, and the calibration that names the ions of one list. The way in is {@link
 * ionlines.ions.Identifier}.
 *
 * <p>Internal: not offered to other programs.
 */
package ionlines.ions;
