/**
 * Sample sources on stored data: one file, a run of files, a folder that is being written, and a pipe.
 *
 * <p>Internal: not offered to other programs.
 */
package ionlines.recording.runs;
