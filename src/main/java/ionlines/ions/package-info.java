/**
 * Mass tables, candidates, and the calibration that names the ions of a ring and measures their masses. The ways in are
 * {@link ionlines.ions.Identifier} for one list, and {@link ionlines.ions.MassMeasurement} for many.
 *
 * <p>Internal: not offered to other programs.
 */
package ionlines.ions;
