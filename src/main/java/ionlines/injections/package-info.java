/**
 * Finds the injections of a stream that has no triggers, by the kicker's pulse or by the beam's arrival.
 *
 * <p>Internal: not offered to other programs.
 */
package ionlines.injections;
