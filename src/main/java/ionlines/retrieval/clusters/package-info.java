/**
 * The shapes of lines, and their fit to the bins of one cluster of peaks.
 *
 * <p>Internal: not offered to other programs.
 */
package ionlines.retrieval.clusters;
