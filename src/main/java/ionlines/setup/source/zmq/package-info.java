/**
 * The source type {@code zmq}, with its keys.
 *
 * <p>Internal: not offered to other programs.
 */
package ionlines.setup.source.zmq;
