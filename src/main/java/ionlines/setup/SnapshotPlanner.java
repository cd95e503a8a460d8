package ionlines.setup;

import ionlines.analysis.AnalysisSettings;
import ionlines.analysis.SchottkySettings;
import ionlines.config.Configuration;
import ionlines.model.Event;
import ionlines.model.StreamInfo;
import ionlines.pipeline.SnapshotSettings;
import ionlines.recording.formats.sigmf.SnapshotFolder;
import ionlines.setup.keys.SnapshotKeys;
import ionlines.setup.keys.TrackKeys;
import ionlines.text.Words;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Fits the keys of snapshots to a stream's frames. Problems go to the configuration. */
public final class SnapshotPlanner {
    private static final double MAX_HEAP_SHARE = 0.25;
    /** Besides the wait for an end, there are the frame in which it falls, the one that reports it, and one to spare. */
    private static final int EXTRA_FRAMES = 3;

    private SnapshotPlanner() {}

    /** Returns where a station keeps its snapshots; nothing only if it has noted a problem. */
    public static Optional<Path> directory(Configuration config) {
        config.require(SnapshotKeys.DIRECTORY, "for the station to remember samples; set it, and restart the station");
        return config.find(SnapshotKeys.DIRECTORY);
    }

    /** Returns nothing if snapshots are off, or if it has noted a problem. */
    static Optional<SnapshotSettings> settings(
            Configuration config, StreamInfo stream, AnalysisSettings analysis, int blockSamples) {
        Set<Event.Kind> events = config.find(SnapshotKeys.ON_EVENT).orElse(List.of()).stream()
                .map(name -> Event.Kind.valueOf(name.toUpperCase(Locale.ROOT)))
                .collect(Collectors.toUnmodifiableSet());
        if (!events.isEmpty()) {
            config.require(SnapshotKeys.DIRECTORY, "for snapshot.on-event");
        }
        Optional<Path> directory = config.find(SnapshotKeys.DIRECTORY);
        if (directory.isEmpty()) {
            return Optional.empty();
        }
        long listSamples = analysis.inputSamples(1);
        long beforeSamples = config.get(SnapshotKeys.BEFORE)
                .map(seconds -> (long) Math.ceil(seconds * stream.sampleRateHz()))
                .orElse(listSamples);
        long longest = Math.max(listSamples, beforeSamples + lateSamples(config, stream, analysis, events));
        double bytes = (double) longest * stream.planes() * Float.BYTES;
        long maxBytes = config.get(SnapshotKeys.MAX_BYTES).longValue();
        String size = "a snapshot takes " + Words.number(bytes / 1e6, 3) + " MB";
        String shorten = longest == listSamples
                ? "shorten the frame"
                : "lower snapshot.before" + (events.isEmpty() ? "" : ", tracks.max-delay or the frame's length");
        if (!analysis.contiguous()) {
            config.problem(
                    SnapshotKeys.DIRECTORY,
                    "a snapshot holds one stretch of known length; set shot.length, and shot.averages = 1 for triggered shots");
        } else if (bytes + SnapshotFolder.META_BYTES > maxBytes) {
            config.problem(SnapshotKeys.MAX_BYTES, size + "; raise this, or " + shorten);
        } else if (2 * bytes
                > Math.min(
                        Integer.MAX_VALUE, MAX_HEAP_SHARE * Runtime.getRuntime().maxMemory())) {
            config.problem(
                    SnapshotKeys.DIRECTORY,
                    size + ", twice over in memory; " + shorten + ", or raise -Xmx in JAVA_OPTS");
        } else {
            return Optional.of(new SnapshotSettings(
                    directory.get(),
                    maxBytes,
                    config.get(SnapshotKeys.EVERY),
                    config.get(SnapshotKeys.ON_TRIGGER),
                    events,
                    stream,
                    analysis.leadSamples(),
                    (int) listSamples,
                    (int) beforeSamples,
                    (int) longest,
                    (int) (longest + analysis.leadSamples()) + 2 * blockSamples));
        }
        return Optional.empty();
    }

    /** Returns how far the end of the list that reports one of these events may lie after it. */
    private static long lateSamples(
            Configuration config, StreamInfo stream, AnalysisSettings analysis, Set<Event.Kind> events) {
        if (events.isEmpty()) {
            return 0;
        }
        if (!(analysis instanceof SchottkySettings frames)) {
            config.problem(SnapshotKeys.ON_EVENT, "only Schottky mode has tracks; remove this key");
            return 0;
        }
        long frameSamples = frames.frameSamples() * frames.decimation();
        if (events.equals(Set.of(Event.Kind.APPEARED))) {
            return frameSamples;
        }
        long delaySamples = (long) Math.ceil(config.get(TrackKeys.DELAY) * stream.sampleRateHz());
        return Math.max(delaySamples, config.get(TrackKeys.ABSENCE) * frameSamples) + EXTRA_FRAMES * frameSamples;
    }
}
