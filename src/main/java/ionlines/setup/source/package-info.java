/**
 * What a type of source is, what the types share, and the types that read files and pipes.
 *
 * <p>Internal: not offered to other programs.
 */
package ionlines.setup.source;
