/**
 * Fits lines on a floor, and chooses between models by one score: the likelihood less a penalty.
 *
 * <p>Internal: not offered to other programs.
 */
package ionlines.fit;
