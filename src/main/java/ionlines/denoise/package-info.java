/**
 * Denoises a curve by its singular vectors, and finds its bumps and edges.
 *
 * <p>Offered to other programs: {@link ionlines.denoise.Denoiser}, {@link ionlines.denoise.Bump} and {@link
 * ionlines.denoise.PulseTiming}, with the types in their signatures. The other public classes are internal.
 */
package ionlines.denoise;
