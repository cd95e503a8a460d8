/**
 * Receivers behind the SoapySDR library.
 *
 * <p>Internal: not offered to other programs.
 */
package ionlines.device.soapy;
