/** The commands, their output and their exit status. Not offered to other programs. */
package ionlines.cli;
