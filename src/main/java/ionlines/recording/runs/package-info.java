/**
 * Sample sources on stored data: one file, a run of files, and a folder that is being written.
 *
 * <p>Internal: not offered to other programs.
 */
package ionlines.recording.runs;
