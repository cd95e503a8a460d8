/**
 * Reads samples and spectra from NumPy's .npy and .npz files.
 *
 * <p>Internal: not offered to other programs.
 */
package ionlines.recording.formats.numpy;
