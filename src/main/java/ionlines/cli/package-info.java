/**
 * The commands, their output and their exit status.
 *
 * <p>Internal: not offered to other programs.
 */
package ionlines.cli;
