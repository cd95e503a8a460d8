/**
 * The serial and USB links to a device.
 *
 * <p>Internal: not offered to other programs.
 */
package ionlines.device.link;
