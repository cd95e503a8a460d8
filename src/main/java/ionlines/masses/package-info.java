/**
 * Masses and the ring's optics, from all the lists of a beam time. The way in is {@link ionlines.masses.BeamTime}.
 *
 * <p>Internal: not offered to other programs.
 */
package ionlines.masses;
