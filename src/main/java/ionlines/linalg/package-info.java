/**
 * Small dense matrices, and the maximising of a likelihood.
 *
 * <p>Internal: not offered to other programs.
 */
package ionlines.linalg;
