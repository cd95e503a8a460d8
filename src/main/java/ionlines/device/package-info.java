/**
 * What all hardware shares: the source that reconnects, and the checklist of a self-test.
 *
 * <p>Internal: not offered to other programs.
 */
package ionlines.device;
