package ionlines.pipeline;

import ionlines.model.StreamInfo;
import java.nio.file.Path;

/**
 * Which lists keep their raw samples, and where.
 *
 * @param everyS zero for never
 * @param leadSamples how many samples before a frame's first the analysis reads
 * @param samples how many it reads in all for one list
 * @param historySamples how many must be remembered, since the stream runs ahead of the frame
 */
public record SnapshotSettings(
        Path directory,
        long maxBytes,
        double everyS,
        boolean onTrigger,
        StreamInfo stream,
        long leadSamples,
        int samples,
        int historySamples) {}
