package ionlines.recording.runs;

import ionlines.model.InputException;
import ionlines.recording.Recording;
import ionlines.recording.formats.Recordings;
import ionlines.recording.runs.FolderProgress.Place;
import ionlines.recording.runs.FolderProgress.Stamp;
import ionlines.recording.runs.WaitingFiles.Seen;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds the next complete recording in a folder that is being written. For one thread at a time. */
final class FolderScan {
    private static final Logger LOG = LoggerFactory.getLogger(FolderScan.class);

    /** A file that looks unfinished is given this many settling times, unless a later one has been written. */
    static final int PATIENCE = 30;

    /** Recordings from the files of one shot, or from one file, and the index at which they are to be taken up. */
    record FileSet(Map<Path, Stamp> files, List<Recording> parts, long resumeIndex) {}

    private final Folder.Settings settings;
    private final FolderProgress progress;
    private final WaitingFiles waiting;
    private final Runnable onSkipped;
    private boolean idle;

    FolderScan(Folder.Settings settings, FolderProgress progress, WaitingFiles waiting, Runnable onSkipped) {
        this.settings = settings;
        this.progress = progress;
        this.waiting = waiting;
        this.onSkipped = onSkipped;
    }

    /** Tells whether the last look found no file to wait for. */
    boolean idle() {
        return idle;
    }

    /** Returns the next file set, if one is ready. Throws InputException if the folder cannot be looked at. */
    Optional<FileSet> poll() {
        // The stream in hand is to end, and give its last frame, even if the folder is gone.
        idle = true;
        Seen first = waiting.first().orElse(null);
        idle = first == null;
        if (first == null || first.quietS() < settings.settleS()) {
            return Optional.empty();
        }
        try {
            FileSet fileSet = describe(first);
            if (fileSet.parts().stream().anyMatch(part -> !part.shortfall.isEmpty()) && !isFinal(first)) {
                return Optional.empty();
            }
            fileSet.files().forEach(waiting::take);
            return Optional.of(fileSet);
        } catch (InputException e) {
            if (isFinal(first)) {
                waiting.take(first.file, first.stamp);
                skip(List.of(first.file), e);
            }
            return Optional.empty();
        }
    }

    /** Tells whether a file that looks unfinished is overdue, or has been overtaken. */
    private boolean isFinal(Seen first) {
        int pickups = settings.joining().pickups();
        return first.quietS() >= PATIENCE * settings.settleS()
                || waiting.settledLater().limit(pickups).count() == pickups;
    }

    void skip(Collection<Path> files, InputException why) {
        LOG.error(
                "{}. The file is passed over until it changes, or the station is reloaded or restarted.",
                why.getMessage());
        waiting.markSkipped(files);
        onSkipped.run();
    }

    private FileSet describe(Seen first) {
        Joining joining = settings.joining();
        List<Recording> parts = Recordings.describe(first.file, settings.reading());
        Map<Path, Stamp> stamps = new LinkedHashMap<>(Map.of(first.file, first.stamp));
        if (joining.isPickup(parts.get(0))) {
            List<Recording> candidates = new ArrayList<>(parts);
            Iterator<Seen> later = waiting.settledLater().iterator();
            while (joining.shotOfFirst(candidates).size() < joining.pickups() && later.hasNext()) {
                Seen other = later.next();
                candidates.addAll(Recordings.describe(other.file, settings.reading()));
                stamps.put(other.file, other.stamp);
            }
            List<Recording> shot = joining.shotOfFirst(candidates);
            parts = List.of(joining.merged(shot));
            stamps.keySet()
                    .retainAll(shot.stream().map(recording -> recording.name).toList());
        }
        return new FileSet(stamps, parts, resumeIndex(first.file, first.stamp));
    }

    FileSet updated(FileSet fileSet) {
        Map.Entry<Path, Stamp> first = fileSet.files().entrySet().iterator().next();
        return fileSet.parts().size() > 1
                ? fileSet
                : new FileSet(fileSet.files(), fileSet.parts(), resumeIndex(first.getKey(), first.getValue()));
    }

    /** A file that has grown is taken up where it was left. One that has changed otherwise is a new recording. */
    private long resumeIndex(Path file, Stamp now) {
        return progress.of(file)
                .filter(place -> place.stamp().equals(now) || place.stamp().bytes() < now.bytes())
                .map(Place::nextIndex)
                .orElse(0L);
    }
}
