package ionlines.stack;

import ionlines.dsp.Window;
import ionlines.model.Band;

/**
 * The frequencies and times on which injections are summed.
 *
 * <p>Spectra are kept on cells of half a bin. A power spectrum is band-limited on those, so it can be shifted by any
 * fraction without being broadened. Segments overlap by half, and are gathered in slices that grow with the time since
 * injection, so that a minute takes little more memory than a second.
 *
 * @param firstHz the frequency of bin 0 and cell 0
 * @param hopS from one segment's start to the next
 * @param zeroHz where a receiver with I and Q has its offset; not a number for real samples
 */
public record StackGrid(double firstHz, double binHz, int bins, double hopS, double zeroHz) {
    static final Window WINDOW = Window.HANN;
    /** The powers of Hann segments that overlap by half correlate by 1/36 with each neighbour. */
    static final double INDEPENDENT_SHARE = 1 / (1 + 2 / 36.0);

    /** A floor with a line on it needs so many. */
    public static final int MIN_BINS = 16;
    /** These reach to 2²² segments. */
    public static final int MAX_SLICES = 64;
    /** A slice lasts this share of the time before it, which keeps 99% of the information on any decay. */
    private static final double SLICE_GROWTH = 0.25;

    private static final long[] FIRST_SEGMENTS = new long[MAX_SLICES + 1];

    static {
        for (int slice = 0; slice < MAX_SLICES; slice++) {
            long first = FIRST_SEGMENTS[slice];
            FIRST_SEGMENTS[slice + 1] = first + Math.max(1, Math.round(SLICE_GROWTH * (double) first));
        }
    }

    /** Returns the slice of a segment, or {@link #MAX_SLICES} if it comes later than all. */
    static int sliceOf(long segment) {
        int slice = 0;
        while (slice < MAX_SLICES && FIRST_SEGMENTS[slice + 1] <= segment) {
            slice++;
        }
        return slice;
    }

    /** Returns when a slice begins: half a hop before the middle of its first segment. */
    public double sliceStartS(int slice) {
        return ((double) FIRST_SEGMENTS[slice] + 0.5) * hopS;
    }

    public int cells() {
        return 2 * bins;
    }

    public double hertz(double bin) {
        return firstHz + bin * binHz;
    }

    double bin(double hertz) {
        return (hertz - firstHz) / binHz;
    }

    public Band span() {
        return new Band(firstHz, hertz(bins - 1));
    }

    /**
     * Returns how far a cell moves when the middle one moves by one. Magnets scale all frequencies alike. Negative
     * frequencies cannot be absolute, so those are all moved by the same amount.
     */
    double lever(double cell) {
        return firstHz > 0 ? hertz(cell / 2) / hertz(bins / 2.0) : 1;
    }

    /** Tells whether sums on the two grids can be added. */
    public boolean matches(StackGrid other) {
        return bins == other.bins
                && Math.abs(hopS - other.hopS) < 1e-3 * hopS
                && Math.abs(firstHz - other.firstHz) < 1e-3 * binHz
                && Math.abs(binHz - other.binHz) * bins < 1e-3 * binHz;
    }
}
