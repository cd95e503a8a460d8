/**
 * Reads and writes SigMF recordings, and keeps the folder of snapshots.
 *
 * <p>Internal: not offered to other programs.
 */
package ionlines.recording.formats.sigmf;
