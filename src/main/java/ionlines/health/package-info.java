/**
 * How a station is doing, and the threads that tell the sinks and systemd about it.
 *
 * <p>Internal: not offered to other programs.
 */
package ionlines.health;
