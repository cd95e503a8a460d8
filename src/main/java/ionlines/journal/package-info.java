/**
 * The files in which a station stores its lists, and their reader.
 *
 * <p>Internal: not offered to other programs.
 */
package ionlines.journal;
