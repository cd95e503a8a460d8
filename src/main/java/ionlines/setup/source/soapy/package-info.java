/**
 * The keys of a SoapySDR receiver, and its planning.
 *
 * <p>Internal: not offered to other programs.
 */
package ionlines.setup.source.soapy;
