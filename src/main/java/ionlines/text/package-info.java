/**
 * Decodes text files, reads and writes JSON, and words numbers for messages.
 *
 * <p>Internal: not offered to other programs.
 */
package ionlines.text;
