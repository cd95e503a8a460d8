/**
 * Simulated rings and traps, with their true lines.
 *
 * <p>Internal: not offered to other programs.
 */
package ionlines.simulation;
