/**
 * Reads property files into typed values, and gathers their problems. It knows no particular key.
 *
 * <p>Internal: not offered to other programs.
 */
package ionlines.config;
