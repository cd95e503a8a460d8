/**
 * Writes line lists as a table, JSON Lines, CSV or SVG, and reads stored ones back.
 *
 * <p>Internal: not offered to other programs.
 */
package ionlines.output;
