/** The source type {@code hackrf}, with its keys. Not offered to other programs. */
package ionlines.setup.source.hackrf;
