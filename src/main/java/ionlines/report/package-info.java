/**
 * Gathers a spectrogram and line lists within fixed bounds, and writes them as one page that needs no server.
 *
 * <p>Internal: not offered to other programs.
 */
package ionlines.report;
