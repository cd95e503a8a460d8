/**
 * Counts the few ions in a line from the steps of its power, and gives their decay rate with its interval.
 *
 * <p>Internal: not offered to other programs.
 */
package ionlines.counting;
