package ionlines.dsp;

import ionlines.linalg.Arguments;

/**
 * Band-limited decimation (Belkić et al., J. Phys. Chem. A 104, 2000): one transform of a whole record, from which any
 * band can be cut and turned into a short signal of the same duration. Unlike plain decimation it loses nothing of the
 * band and lets nothing fold into it. Safe to share between threads.
 */
public final class BandLimitedDecimator {
    private final int length;
    private final double[] spectrum;

    /** Transforms a record; {@code im} is empty for a real one. */
    public BandLimitedDecimator(double[] re, double[] im) {
        if (re.length == 0 || (im.length != 0 && im.length != re.length)) {
            throw new IllegalArgumentException(
                    "re must hold samples, and im as many or none; they hold " + re.length + " and " + im.length);
        }
        Arguments.requireFinite("re", re);
        Arguments.requireFinite("im", im);
        length = re.length;
        spectrum = new double[2 * length];
        if (im.length == 0 && length % 2 == 0) {
            transformReal(re);
            return;
        }
        for (int n = 0; n < length; n++) {
            spectrum[2 * n] = re[n] / length;
            spectrum[2 * n + 1] = im.length == 0 ? 0 : im[n] / length;
        }
        new Fft(length).forward(spectrum);
    }

    /** Half of a real record's bins mirror the others. */
    private void transformReal(double[] re) {
        for (int n = 0; n < length; n++) {
            spectrum[n] = re[n] / length;
        }
        new Fft(length).forwardReal(spectrum);
        spectrum[length] = spectrum[1];
        spectrum[1] = 0;
        for (int k = 2; k < length; k += 2) {
            spectrum[2 * length - k] = spectrum[k];
            spectrum[2 * length - k + 1] = -spectrum[k + 1];
        }
    }

    public int length() {
        return length;
    }

    /**
     * Returns DFT bins as interleaved pairs. A steady exp(2πi·k·n / length) gives one in bin k.
     *
     * @param firstBin counted from zero frequency; it may be negative, since the spectrum repeats
     */
    public double[] bins(int firstBin, int count) {
        double[] bins = new double[2 * count];
        for (int k = 0; k < count; ) {
            int from = Math.floorMod(firstBin + k, length);
            int run = Math.min(count - k, length - from);
            System.arraycopy(spectrum, 2 * from, bins, 2 * k, 2 * run);
            k += run;
        }
        return bins;
    }

    /**
     * Returns {@code count} interleaved samples that span the record and hold just these bins, with bin {@code firstBin
     * + count / 2} moved to zero frequency. Unless the record is periodic, the first and last few samples ring.
     */
    public double[] signal(int firstBin, int count) {
        double[] bins = bins(firstBin, count);
        double[] signal = new double[2 * count];
        // With the bins in mirrored order, the forward transform is the inverse one.
        for (int k = 0; k < count; k++) {
            System.arraycopy(bins, 2 * k, signal, 2 * Math.floorMod(count / 2 - k, count), 2);
        }
        new Fft(count).forward(signal);
        return signal;
    }
}
