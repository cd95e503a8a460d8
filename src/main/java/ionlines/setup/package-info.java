/**
 * Turns keys into settings and parts. It and the packages below it are the only code that reads a configuration.
 *
 * <p>Internal: not offered to other programs.
 */
package ionlines.setup;
