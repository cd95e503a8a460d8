/**
 * Lines that move within a frame: their path is measured, and taken out before the segments are averaged.
 *
 * <p>Internal: not offered to other programs.
 */
package ionlines.motion;
