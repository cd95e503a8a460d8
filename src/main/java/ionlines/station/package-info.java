/**
 * The running station: takes the lists of its pipelines to the journal, the sinks and standard output.
 *
 * <p>Internal: not offered to other programs.
 */
package ionlines.station;
