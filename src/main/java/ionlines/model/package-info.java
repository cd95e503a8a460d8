/**
 * The types that the layers pass to each other: sample blocks, sources, lines and line lists.
 *
 * <p>Internal: not offered to other programs.
 */
package ionlines.model;
