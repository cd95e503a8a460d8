package ionlines.station;

import ionlines.analysis.AnalysisSettings;
import ionlines.config.Configuration;
import ionlines.model.StreamInfo;
import ionlines.recording.formats.sigmf.SnapshotFolder;
import ionlines.text.Words;
import java.nio.file.Path;
import java.util.Optional;

/**
 * Which lists keep their raw samples, and where.
 *
 * @param everyS zero for never
 * @param leadSamples how many samples before a frame's first the analysis reads
 * @param samples how many it reads in all for one list
 * @param historySamples how many must be remembered, since the stream runs ahead of the frame
 */
record SnapshotSettings(
        Path directory,
        long maxBytes,
        double everyS,
        boolean onTrigger,
        StreamInfo stream,
        long leadSamples,
        int samples,
        int historySamples) {
    private static final double MAX_HEAP_SHARE = 0.25;

    /** Returns nothing if snapshots are off, or if it has noted a problem. */
    static Optional<SnapshotSettings> of(
            Configuration config, StreamInfo stream, AnalysisSettings analysis, int blockSamples) {
        Optional<Path> directory = config.find(SinkKeys.SNAPSHOTS);
        if (directory.isEmpty()) {
            return Optional.empty();
        }
        long samples = analysis.inputSamples(1);
        double bytes = (double) samples * stream.planes() * Float.BYTES;
        long maxBytes = config.get(SinkKeys.SNAPSHOT_BYTES).longValue();
        String size = "a snapshot takes " + Words.number(bytes / 1e6, 3) + " MB";
        if (!analysis.contiguous()) {
            config.problem(
                    SinkKeys.SNAPSHOTS,
                    "a snapshot holds one stretch of known length; set shot.length, and shot.averages = 1 for triggered shots");
        } else if (bytes + SnapshotFolder.META_BYTES > maxBytes) {
            config.problem(SinkKeys.SNAPSHOT_BYTES, size + "; raise this, or shorten the frame");
        } else if (2 * bytes
                > Math.min(
                        Integer.MAX_VALUE, MAX_HEAP_SHARE * Runtime.getRuntime().maxMemory())) {
            config.problem(
                    SinkKeys.SNAPSHOTS, size + ", twice over in memory; shorten the frame, or raise -Xmx in JAVA_OPTS");
        } else {
            return Optional.of(new SnapshotSettings(
                    directory.get(),
                    maxBytes,
                    config.get(SinkKeys.SNAPSHOT_EVERY),
                    config.get(SinkKeys.SNAPSHOT_ON_TRIGGER),
                    stream,
                    analysis.leadSamples(),
                    (int) samples,
                    (int) (samples + analysis.leadSamples()) + 2 * blockSamples));
        }
        return Optional.empty();
    }
}
