/**
 * Finds the frequencies of bunches from their pulses at the pickups of a trap.
 *
 * <p>Offered to other programs: {@link ionlines.comb.CombFinder}, {@link ionlines.comb.DirectSum} and {@link
 * ionlines.comb.HarmonicSum}, with the types in their signatures. The other public classes are internal.
 */
package ionlines.comb;
