/**
 * The oscillator, attenuator and trigger pins that a Raspberry Pi drives before the digitizer.
 *
 * <p>Internal: not offered to other programs.
 */
package ionlines.device.frontend;
