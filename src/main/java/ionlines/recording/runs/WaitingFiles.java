package ionlines.recording.runs;

import ionlines.model.InputException;
import ionlines.recording.FileNames;
import ionlines.recording.runs.FolderProgress.Stamp;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The files of a followed folder that are yet to be read, in order. The whole folder is surveyed only now and then, so
 * taking a file costs no more among very many. For one thread at a time.
 */
final class WaitingFiles {
    /** So many fit into the heap beside the analysis, each with its entry here or in the progress. */
    static final long MAX_FILES = Runtime.getRuntime().maxMemory() / 500;

    /** The rest after a survey is so many times as long as the survey, so that a large folder does not take a core. */
    private static final long REST_FACTOR = 10;

    private static final long LONGEST_REST_NS = TimeUnit.SECONDS.toNanos(10);

    /** A file, and since when it has looked as it does. */
    static final class Seen {
        final Path file;
        Stamp stamp;
        private long sinceNs = System.nanoTime();

        private Seen(Path file, Stamp stamp) {
            this.file = file;
            this.stamp = stamp;
        }

        private Seen looking(Stamp now) {
            sinceNs = now.equals(stamp) ? sinceNs : System.nanoTime();
            stamp = now;
            return this;
        }

        /** Returns false if the file is gone. */
        private boolean lookAgain() {
            return stampOf(file).map(this::looking).isPresent();
        }

        /** Goes by this machine's own clock: that of a file server may be far off. */
        double quietS() {
            return (double) (System.nanoTime() - sinceNs) * 1e-9;
        }
    }

    /** A file that is being read, or could not be. It waits again when it changes. */
    private record Aside(Stamp stamp, boolean skipped) {}

    private final Folder.Settings settings;
    private final FolderProgress progress;
    private final Runnable onSkippedGone;
    private final AtomicLong looks = new AtomicLong();
    private NavigableMap<String, Seen> waiting = new TreeMap<>();
    private Map<Path, Aside> aside = new HashMap<>();
    private long nextSurveyNs = System.nanoTime();
    private @Nullable InputException failure;

    WaitingFiles(Folder.Settings settings, FolderProgress progress, Runnable onSkippedGone) {
        this.settings = settings;
        this.progress = progress;
        this.onSkippedGone = onSkippedGone;
    }

    /** Returns the first as it is now. Throws InputException while the folder cannot be surveyed. */
    Optional<Seen> first() {
        looks.incrementAndGet();
        long startNs = System.nanoTime();
        if (startNs - nextSurveyNs >= 0) {
            try {
                survey();
                failure = null;
            } catch (InputException e) {
                failure = e;
            }
            long endNs = System.nanoTime();
            nextSurveyNs = endNs + Math.min(LONGEST_REST_NS, REST_FACTOR * (endNs - startNs));
        }
        if (failure != null) {
            throw failure;
        }
        while (!waiting.isEmpty() && !waiting.firstEntry().getValue().lookAgain()) {
            waiting.pollFirstEntry();
        }
        return waiting.values().stream().findFirst();
    }

    /** Returns the complete ones behind the first. Each is looked at only when the stream reaches it. */
    Stream<Seen> settledLater() {
        return waiting.values().stream()
                .skip(1)
                .filter(seen -> seen.lookAgain() && seen.quietS() >= settings.settleS());
    }

    private void survey() {
        NavigableMap<String, Seen> found = new TreeMap<>();
        Map<Path, Aside> stillAside = new HashMap<>();
        boolean[] skippedThere = {false};
        long firstLook = looks.get();
        FileNames.visit(settings.folder(), settings.glob(), file -> {
            if (looks.incrementAndGet() - firstLook > MAX_FILES) {
                throw new InputException(settings.folder() + ": holds more than the " + MAX_FILES
                        + " files that fit into memory; move some away, or raise -Xmx in JAVA_OPTS");
            }
            Aside earlier = aside.get(file);
            skippedThere[0] |= earlier != null && earlier.skipped();
            stampOf(file).filter(stamp -> isWanted(file, stamp)).ifPresent(stamp -> {
                if (earlier != null && earlier.stamp().equals(stamp)) {
                    stillAside.put(file, earlier);
                } else {
                    String place = placeOf(file);
                    found.put(
                            place,
                            waiting.getOrDefault(place, new Seen(file, stamp)).looking(stamp));
                }
            });
        });
        if (!skippedThere[0] && aside.values().stream().anyMatch(Aside::skipped)) {
            onSkippedGone.run();
        }
        waiting = found;
        aside = stillAside;
    }

    private boolean isWanted(Path file, Stamp stamp) {
        return !file.getFileName().equals(settings.progressFile().getFileName())
                && progress.of(file)
                        .filter(place -> place.done() && place.stamp().equals(stamp))
                        .isEmpty();
    }

    private static String placeOf(Path file) {
        return FileNames.sortKey(file.getFileName());
    }

    /** A sidecar's stamp takes in its samples, which may not be there yet. */
    private static Optional<Stamp> stampOf(Path file) {
        long bytes = 0;
        long modifiedMs = 0;
        for (Path part : FileNames.withSamples(file)) {
            Optional<BasicFileAttributes> found = attributes(part);
            if (found.isPresent()) {
                bytes += found.get().size();
                modifiedMs = Math.max(modifiedMs, found.get().lastModifiedTime().toMillis());
            } else if (part.equals(file)) {
                return Optional.empty();
            }
        }
        return Optional.of(new Stamp(bytes, modifiedMs));
    }

    private static Optional<BasicFileAttributes> attributes(Path file) {
        try {
            return Optional.of(Files.readAttributes(file, BasicFileAttributes.class))
                    .filter(BasicFileAttributes::isRegularFile);
        } catch (IOException gone) {
            return Optional.empty();
        }
    }

    /** Takes a file out of the queue. */
    void take(Path file, Stamp stamp) {
        waiting.remove(placeOf(file));
        aside.put(file, new Aside(stamp, false));
    }

    /** Notes that files which were taken could not be analysed. */
    void markSkipped(Collection<Path> files) {
        files.forEach(file -> aside.computeIfPresent(file, (same, taken) -> new Aside(taken.stamp(), true)));
    }

    /** Has the next survey find the skipped files again. */
    void retrySkipped() {
        aside.values().removeIf(Aside::skipped);
    }

    /** Counts its looks at the folder and its files. Any thread may ask. */
    long looks() {
        return looks.get();
    }
}
