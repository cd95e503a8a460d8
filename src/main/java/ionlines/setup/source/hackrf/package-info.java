/**
 * The source type {@code hackrf}, with its keys.
 *
 * <p>Internal: not offered to other programs.
 */
package ionlines.setup.source.hackrf;
