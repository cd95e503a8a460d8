/**
 * Recognises a file by its content, and holds the readers of the small formats. Each large format has a package below
 * this one.
 *
 * <p>Internal: not offered to other programs.
 */
package ionlines.recording.formats;
