package ionlines.recording;

import org.jspecify.annotations.Nullable;

/**
 * Samples that follow each other both in the file and in time.
 *
 * @param stride the bytes from one sample to the next
 */
public record Extent(
        long byteOffset,
        long firstIndex,
        long samples,
        int stride,
        @Nullable Mark mark) {
    /**
     * A trigger counter's reading.
     *
     * @param index the sample at which the trigger came, if there was one
     * @param certain false if only a rise of the count tells of a trigger
     */
    public record Mark(long count, long index, boolean certain) {}

    public long endIndex() {
        return firstIndex + samples;
    }
}
