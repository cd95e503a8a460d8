/**
 * Finds the lines of a Schottky frame, and fits them by likelihood.
 *
 * <p>Offered to other programs: {@link ionlines.retrieval.LineFinder}, {@link ionlines.retrieval.HarmonicRetrieval}
 * and {@link ionlines.retrieval.ToneSearch}, with the types in their signatures. The other public classes are
 * internal.
 */
package ionlines.retrieval;
