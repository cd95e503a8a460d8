/**
 * The status page, and the routes for health and metrics.
 *
 * <p>Internal: not offered to other programs.
 */
package ionlines.web;
