/**
 * The FPGA core: its registers, its stream of packets and its shots.
 *
 * <p>Internal: not offered to other programs.
 */
package ionlines.device.fpga;
