/**
 * What all formats share: the description of a recording, the settings for reading one, and the decoding of stored
 * samples.
 *
 * <p>Internal: not offered to other programs.
 */
package ionlines.recording;
