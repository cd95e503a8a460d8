/**
 * Reads National Instruments' TDMS files, among them those of GSI's NTCAP recorder.
 *
 * <p>Internal: not offered to other programs.
 */
package ionlines.recording.formats.tdms;
