/**
 * Mixing, decimation, windows and transforms, on scalar or vector kernels.
 *
 * <p>Offered to other programs: {@link ionlines.dsp.Downconverter}, {@link ionlines.dsp.Periodogram}, {@link
 * ionlines.dsp.Window} and {@link ionlines.dsp.BandLimitedDecimator}, with the types in their signatures. The other
 * public classes are internal.
 */
package ionlines.dsp;
