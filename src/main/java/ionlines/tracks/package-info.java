/**
 * Follows lines from list to list, and fits their decay.
 *
 * <p>Internal: not offered to other programs.
 */
package ionlines.tracks;
