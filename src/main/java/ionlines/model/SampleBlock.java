package ionlines.model;

/** A reusable run of consecutive samples. One thread owns it at a time. */
public final class SampleBlock {
    private final float[] re;
    private final float[] im;
    private long firstIndex;
    private int length;
    private boolean suspect;

    public SampleBlock(int capacity) {
        re = new float[capacity];
        im = new float[capacity];
    }

    /** Returns the in-phase plane, which holds the samples themselves for real input. */
    public float[] re() {
        return re;
    }

    /** Returns the quadrature plane, which stays zero for real input. */
    public float[] im() {
        return im;
    }

    public int capacity() {
        return re.length;
    }

    /**
     * Describes what was just written to the planes.
     *
     * @param firstIndex position in the source; a jump from the previous block's end is a gap
     * @param suspect false promises that no sample is clipped or invalid, which spares the reader a search
     */
    public void describe(long firstIndex, int length, boolean suspect) {
        this.firstIndex = firstIndex;
        this.length = length;
        this.suspect = suspect;
    }

    public long firstIndex() {
        return firstIndex;
    }

    public int length() {
        return length;
    }

    public boolean suspect() {
        return suspect;
    }

    /** Tells whether a value is a number, and small enough for a transform in single precision. */
    public static boolean isValid(float value) {
        return Math.abs(value) < 1e30f;
    }
}
