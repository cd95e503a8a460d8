/**
 * Finds the baseline of a spectrum, and the noise floor of a frame.
 *
 * <p>Offered to other programs: {@link ionlines.baseline.Baseline} and {@link ionlines.baseline.BrPls}, with the types
 * in their signatures. The other public classes are internal.
 */
package ionlines.baseline;
