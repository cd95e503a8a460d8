/**
 * The way of one stream from its source, through the ring of blocks and the analysis, to line lists.
 *
 * <p>Internal: not offered to other programs.
 */
package ionlines.pipeline;
