/**
 * The keys that belong to no single type of source, in one file for each topic.
 *
 * <p>Internal: not offered to other programs.
 */
package ionlines.setup.keys;
