/** The source type {@code fpga}, with its keys. Not offered to other programs. */
package ionlines.setup.source.fpga;
