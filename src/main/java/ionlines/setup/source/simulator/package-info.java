/**
 * The source type {@code simulator}, with its keys.
 *
 * <p>Internal: not offered to other programs.
 */
package ionlines.setup.source.simulator;
