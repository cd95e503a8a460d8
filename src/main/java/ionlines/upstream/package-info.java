/**
 * The ways upstream: ZeroMQ, MQTT and EPICS Channel Access.
 *
 * <p>Internal: not offered to other programs.
 */
package ionlines.upstream;
