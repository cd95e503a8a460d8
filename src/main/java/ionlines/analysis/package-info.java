/**
 * The three modes: cuts a stream into frames or shots, keeps account of gaps and clipping, and turns bins into hertz
 * and masses.
 *
 * <p>Internal: not offered to other programs.
 */
package ionlines.analysis;
