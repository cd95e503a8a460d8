package ionlines.setup;

import ionlines.analysis.AnalysisSettings;
import ionlines.config.Configuration;
import ionlines.model.StreamInfo;
import ionlines.pipeline.SnapshotSettings;
import ionlines.recording.formats.sigmf.SnapshotFolder;
import ionlines.setup.keys.SnapshotKeys;
import ionlines.text.Words;
import java.nio.file.Path;
import java.util.Optional;

/** Fits the keys of snapshots to a stream's frames. Problems go to the configuration. */
final class SnapshotPlanner {
    private static final double MAX_HEAP_SHARE = 0.25;

    private SnapshotPlanner() {}

    /** Returns nothing if snapshots are off, or if it has noted a problem. */
    static Optional<SnapshotSettings> settings(
            Configuration config, StreamInfo stream, AnalysisSettings analysis, int blockSamples) {
        Optional<Path> directory = config.find(SnapshotKeys.DIRECTORY);
        if (directory.isEmpty()) {
            return Optional.empty();
        }
        long samples = analysis.inputSamples(1);
        double bytes = (double) samples * stream.planes() * Float.BYTES;
        long maxBytes = config.get(SnapshotKeys.MAX_BYTES).longValue();
        String size = "a snapshot takes " + Words.number(bytes / 1e6, 3) + " MB";
        if (!analysis.contiguous()) {
            config.problem(
                    SnapshotKeys.DIRECTORY,
                    "a snapshot holds one stretch of known length; set shot.length, and shot.averages = 1 for triggered shots");
        } else if (bytes + SnapshotFolder.META_BYTES > maxBytes) {
            config.problem(SnapshotKeys.MAX_BYTES, size + "; raise this, or shorten the frame");
        } else if (2 * bytes
                > Math.min(
                        Integer.MAX_VALUE, MAX_HEAP_SHARE * Runtime.getRuntime().maxMemory())) {
            config.problem(
                    SnapshotKeys.DIRECTORY,
                    size + ", twice over in memory; shorten the frame, or raise -Xmx in JAVA_OPTS");
        } else {
            return Optional.of(new SnapshotSettings(
                    directory.get(),
                    maxBytes,
                    config.get(SnapshotKeys.EVERY),
                    config.get(SnapshotKeys.ON_TRIGGER),
                    stream,
                    analysis.leadSamples(),
                    (int) samples,
                    (int) (samples + analysis.leadSamples()) + 2 * blockSamples));
        }
        return Optional.empty();
    }
}
