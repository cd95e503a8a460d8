/**
 * Reads samples and spectra from the text tables that instruments and scripts export.
 *
 * <p>Internal: not offered to other programs.
 */
package ionlines.recording.formats.csv;
