/**
 * The HackRF One.
 *
 * <p>Internal: not offered to other programs.
 */
package ionlines.device.hackrf;
