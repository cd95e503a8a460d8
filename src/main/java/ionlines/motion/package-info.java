/**
 * Lines that come, go and move within a frame: each gets its presence, and a path if the frame is likelier with one.
 *
 * <p>Internal: not offered to other programs.
 */
package ionlines.motion;
