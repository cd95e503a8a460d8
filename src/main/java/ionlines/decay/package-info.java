/**
 * Finds the single ions and the decaying oscillations in a transient.
 *
 * <p>Offered to other programs: {@link ionlines.decay.TransientFinder} and {@link
 * ionlines.decay.SignalDiagonalization}, with the types in their signatures. The other public classes are internal.
 *
 * <p>Time runs from 0 to 1 over a record, so frequencies are in bins and decays in nepers per record. Complex arrays
 * hold interleaved pairs. Costs and gains are logarithms of the likelihood, in nats.
 */
package ionlines.decay;
