/**
 * Sums injections by the time since injection, aligned on their lines, and finds the lines of the sum with their decay.
 * Internal: not offered to other programs.
 *
 * <p>{@link ionlines.stack.InjectionCutter} makes a spectrogram of each injection, {@link ionlines.stack.Stacker} aligns
 * them and adds them to a {@link ionlines.stack.Stack}, and {@link ionlines.stack.StackAnalysis} turns that into a list.
 */
package ionlines.stack;
