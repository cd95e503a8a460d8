/**
 * The source type {@code fpga}, with its keys.
 *
 * <p>Internal: not offered to other programs.
 */
package ionlines.setup.source.fpga;
