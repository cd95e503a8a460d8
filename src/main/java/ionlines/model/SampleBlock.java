package ionlines.model;

import org.jspecify.annotations.Nullable;

/** A reusable run of consecutive samples. One thread owns it at a time. */
public final class SampleBlock {
    private final float[] re;
    private final float[] im;
    private long firstIndex;
    private int length;
    private boolean suspect;
    private boolean clippedUpstream;
    private boolean unlocked;
    private @Nullable Trigger trigger;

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
        clippedUpstream = false;
        unlocked = false;
        trigger = null;
    }

    /** Says that a converter clipped before a filter hid the evidence. Call it, and the next two, after describe. */
    public void markClippedUpstream() {
        clippedUpstream = true;
    }

    /** Says that an oscillator had lost its reference. */
    public void markUnlocked() {
        unlocked = true;
    }

    /** Gives the latest trigger before this block's end. Every block repeats it, so that it survives a dropped one. */
    public void markTrigger(@Nullable Trigger latest) {
        trigger = latest;
    }

    public boolean clippedUpstream() {
        return clippedUpstream;
    }

    public boolean unlocked() {
        return unlocked;
    }

    public @Nullable Trigger trigger() {
        return trigger;
    }

    /** Moves the block along the stream. */
    public void shift(long samples) {
        firstIndex += samples;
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
