/**
 * Finds the decaying oscillations in a transient.
 *
 * <p>Offered to other programs: {@link ionlines.decay.TransientFinder} and {@link
 * ionlines.decay.SignalDiagonalization}, with the types in their signatures. The other public classes are internal.
 */
package ionlines.decay;
