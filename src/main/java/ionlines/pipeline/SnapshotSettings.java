package ionlines.pipeline;

import ionlines.model.Event;
import ionlines.model.StreamInfo;
import java.nio.file.Path;
import java.util.Set;

/**
 * When raw samples are kept, and where.
 *
 * @param everyS zero for never
 * @param leadSamples how many samples before a frame's first the analysis reads
 * @param listSamples how many it reads in all for one list
 * @param beforeSamples how many are kept from before a request or an event
 * @param longestSamples the most that a snapshot holds
 * @param historySamples how many must be remembered, since the stream runs ahead of the frame
 */
public record SnapshotSettings(
        Path directory,
        long maxBytes,
        double everyS,
        boolean onTrigger,
        Set<Event.Kind> onEvents,
        StreamInfo stream,
        long leadSamples,
        int listSamples,
        int beforeSamples,
        int longestSamples,
        int historySamples) {
    /** Returns the memory of the history, and of the copy that is being written. */
    long memoryBytes() {
        return ((long) historySamples + longestSamples) * stream.planes() * Float.BYTES;
    }
}
