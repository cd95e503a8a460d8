/**
 * Headerless samples as another program sends them: through standard input, a named pipe or ZeroMQ.
 *
 * <p>Internal: not offered to other programs.
 */
package ionlines.recording.streams;
