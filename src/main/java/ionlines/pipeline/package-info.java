/** The way of one stream from its source, through the ring of blocks and the analysis, to line lists. Not offered to other programs. */
package ionlines.pipeline;
