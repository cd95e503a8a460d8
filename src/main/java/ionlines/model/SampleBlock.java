package ionlines.model;

import org.jspecify.annotations.Nullable;

/** A reusable run of consecutive samples. One thread owns it at a time. */
public final class SampleBlock {
    /** From here on, a value is too large for a transform in single precision. */
    public static final float INVALID_LEVEL = 1e30f;

    private final float[][] planes;
    private long firstIndex;
    private int length;
    private long droppedBefore;
    private boolean suspect;
    private boolean clippedUpstream;
    private boolean unlocked;
    private boolean shotStart;
    private @Nullable Trigger trigger;

    public SampleBlock(int capacity) {
        this(capacity, 1);
    }

    /** Makes room for one complex channel, or for several real ones. */
    public SampleBlock(int capacity, int channels) {
        planes = new float[Math.max(2, channels)][capacity];
    }

    /** Returns the in-phase plane, which holds the samples themselves for real input. */
    public float[] re() {
        return planes[0];
    }

    /** Returns the quadrature plane, which stays zero for one real channel. */
    public float[] im() {
        return planes[1];
    }

    /** Returns I for 0 and Q for 1 or, in a stream of real channels, that channel. */
    public float[] plane(int index) {
        return planes[index];
    }

    public int capacity() {
        return planes[0].length;
    }

    /** Says how many samples the ring had no room for, just before this block. */
    public void markDroppedBefore(long samples) {
        droppedBefore = samples;
    }

    /** Between triggered shots, a jump in the index is no loss. This is. */
    public long droppedBefore() {
        return droppedBefore;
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
        shotStart = false;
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

    /** Says that the block opens a recorded shot, so that a jump in the index before it is no loss. */
    public void markShotStart() {
        shotStart = true;
    }

    public boolean shotStart() {
        return shotStart;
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
        return Math.abs(value) < INVALID_LEVEL;
    }
}
