package ionlines.recording.runs;

import ionlines.model.InputException;
import ionlines.recording.FileNames;
import ionlines.recording.Recording;
import ionlines.recording.formats.Recordings;
import ionlines.recording.runs.FolderProgress.Place;
import ionlines.recording.runs.FolderProgress.Stamp;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds the next complete recording in a folder that is being written. For one thread at a time. */
final class FolderScan {
    private static final Logger LOG = LoggerFactory.getLogger(FolderScan.class);

    /** A file that looks unfinished is given this many settling times, unless a later one has been written. */
    static final int PATIENCE = 30;

    /** Recordings from the files of one shot, or from one file, and the index at which they are to be taken up. */
    record FileSet(Map<Path, Stamp> files, List<Recording> parts, long resumeIndex) {}

    private record Seen(Stamp stamp, long sinceNs) {}

    private final Folder.Settings settings;
    private final FolderProgress progress;
    private final Runnable onSkipped;
    private final Map<Path, Seen> seen = new HashMap<>();

    /** Files that are being read or could not be. The latter are tried again when they change, or after a restart. */
    private final Map<Path, Stamp> setAside = new HashMap<>();

    private boolean idle;

    FolderScan(Folder.Settings settings, FolderProgress progress, Runnable onSkipped) {
        this.settings = settings;
        this.progress = progress;
        this.onSkipped = onSkipped;
    }

    /** Tells whether the last look found no file to wait for. */
    boolean idle() {
        return idle;
    }

    /** Returns the next file set, if one is ready. */
    Optional<FileSet> poll() {
        List<Path> waiting = waiting();
        idle = waiting.isEmpty();
        if (idle || quietS(waiting.get(0)) < settings.settleS()) {
            return Optional.empty();
        }
        Path first = waiting.get(0);
        List<Path> settled = waiting.stream()
                .filter(file -> quietS(file) >= settings.settleS())
                .toList();
        boolean overtaken = settled.size() > settings.joining().pickups();
        boolean overdue = quietS(first) >= PATIENCE * settings.settleS();
        try {
            FileSet fileSet = describe(first, settled);
            if (!overtaken && !overdue && fileSet.parts().stream().anyMatch(part -> !part.shortfall.isEmpty())) {
                return Optional.empty();
            }
            setAside.putAll(fileSet.files());
            return Optional.of(fileSet);
        } catch (InputException e) {
            if (overtaken || overdue) {
                setAside.put(first, stampOf(first));
                skip(e);
            }
            return Optional.empty();
        }
    }

    void skip(InputException why) {
        LOG.error("{}. The file is passed over until it changes, or the station restarts.", why.getMessage());
        onSkipped.run();
    }

    private FileSet describe(Path first, List<Path> settled) {
        List<Recording> parts = Recordings.describe(first, settings.reading());
        List<Path> files = List.of(first);
        if (settings.joining().isPickup(parts.get(0))) {
            List<Recording> candidates = new ArrayList<>(parts);
            for (Path other : settled.subList(1, settled.size())) {
                if (settings.joining().shotOfFirst(candidates).size()
                        == settings.joining().pickups()) {
                    break;
                }
                candidates.addAll(Recordings.describe(other, settings.reading()));
            }
            List<Recording> shot = settings.joining().shotOfFirst(candidates);
            parts = List.of(settings.joining().merged(shot));
            files = shot.stream().map(recording -> recording.name).toList();
        }
        Map<Path, Stamp> stamps = new LinkedHashMap<>();
        files.forEach(file -> stamps.put(file, stampOf(file)));
        return new FileSet(stamps, parts, resumeIndex(first, stampOf(first)));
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

    private Stamp stampOf(Path file) {
        return Objects.requireNonNull(seen.get(file)).stamp();
    }

    /** Goes by this machine's own clock: that of a file server may be far off. */
    private double quietS(Path file) {
        return (double) (System.nanoTime()
                        - Objects.requireNonNull(seen.get(file)).sinceNs())
                * 1e-9;
    }

    private List<Path> waiting() {
        Set<Path> files = new HashSet<>(FileNames.in(settings.folder(), settings.glob()));
        files.removeIf(file -> file.getFileName().equals(settings.progressFile().getFileName()));
        seen.keySet().retainAll(files);
        setAside.keySet().retainAll(files);
        List<Path> waiting = new ArrayList<>();
        for (Path file : files) {
            Stamp stamp = look(file);
            seen.merge(
                    file,
                    new Seen(stamp, System.nanoTime()),
                    (old, now) -> old.stamp().equals(stamp) ? old : now);
            boolean done = progress.of(file)
                    .filter(place -> place.done() && place.stamp().equals(stamp))
                    .isPresent();
            if (!done && !stamp.equals(setAside.get(file))) {
                waiting.add(file);
            }
        }
        return FileNames.sorted(waiting);
    }

    /** A sidecar's stamp takes in its samples. */
    private static Stamp look(Path file) {
        long bytes = 0;
        long modifiedMs = 0;
        for (Path part : FileNames.withSamples(file)) {
            try {
                BasicFileAttributes attributes = Files.readAttributes(part, BasicFileAttributes.class);
                bytes += attributes.size();
                modifiedMs = Math.max(modifiedMs, attributes.lastModifiedTime().toMillis());
            } catch (IOException e) {
                LOG.debug("{} is not there", part, e);
            }
        }
        return new Stamp(bytes, modifiedMs);
    }
}
