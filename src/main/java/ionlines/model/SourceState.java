package ionlines.model;

/**
 * What a source says of itself while it gives no samples.
 *
 * @param looks how often it has looked in vain for a trigger, a device, a message or a file
 * @param droppedMessages how many came that held no usable samples
 */
public record SourceState(Supply supply, long looks, long droppedMessages) {
    /** That of a source whose samples are always due. */
    public static final SourceState STEADY = new SourceState(Supply.STEADY, 0);

    /** Whether samples are due. */
    public enum Supply {
        STEADY,
        /** They come with a trigger, a message or a file, and waiting for the next is no fault. */
        IN_BURSTS,
        /** The device, the sender or the folder is not there. */
        AWAY
    }

    public SourceState(Supply supply, long looks) {
        this(supply, looks, 0);
    }

    public boolean away() {
        return supply == Supply.AWAY;
    }
}
