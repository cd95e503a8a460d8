/** The source type {@code simulator}, with its keys. Not offered to other programs. */
package ionlines.setup.source.simulator;
