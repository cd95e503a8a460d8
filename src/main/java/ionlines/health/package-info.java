/** How a station is doing, and the threads that tell the sinks and systemd about it. Not offered to other programs. */
package ionlines.health;
