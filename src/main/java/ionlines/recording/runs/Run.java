package ionlines.recording.runs;

import ionlines.model.InputException;
import ionlines.model.SampleSource;
import ionlines.recording.Excerpt;
import ionlines.recording.FileNames;
import ionlines.recording.ReadSettings;
import ionlines.recording.Recording;
import ionlines.recording.formats.Recordings;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Recordings that are read as one stream. */
public final class Run {
    private static final Logger LOG = LoggerFactory.getLogger(Run.class);

    private final List<Recording> recordings = new ArrayList<>();
    private final ReadSettings settings;
    private final Joining joining;

    private Run(ReadSettings settings, Joining joining) {
        this.settings = settings;
        this.joining = joining;
    }

    /** Sorts files, and the files in folders that fit {@code glob}, into runs. */
    public static List<Run> of(List<Path> paths, String glob, ReadSettings settings, Joining joining) {
        List<Recording> waiting = new ArrayList<>();
        for (Path path : inOrder(paths)) {
            expanded(path, glob).forEach(file -> waiting.addAll(Recordings.describe(file, settings)));
        }
        List<Run> runs = new ArrayList<>();
        while (!waiting.isEmpty()) {
            List<Recording> shot = joining.shotOfFirst(waiting);
            shot.forEach(waiting::remove);
            Recording next = joining.merged(shot);
            if (runs.isEmpty() || !runs.get(runs.size() - 1).takes(next)) {
                runs.add(new Run(settings, joining));
            }
            runs.get(runs.size() - 1).recordings.add(next);
        }
        List<Run> wanted = runs.stream().filter(Run::meetsExcerpt).toList();
        // If none does, opening the first says so.
        return wanted.isEmpty() ? runs.subList(0, 1) : wanted;
    }

    private boolean meetsExcerpt() {
        Recording first = recordings.get(0);
        OptionalDouble rateHz = settings.rateHz(first);
        if (rateHz.isEmpty()) {
            return true;
        }
        long from = settings.excerpt().firstIndex(first, rateHz.getAsDouble());
        // Of separate files, one that is too short for an offset in seconds must not be passed over in silence.
        boolean sharedClock = first.retuned
                || settings.excerpt().start().flatMap(Excerpt.Moment::utc).isPresent();
        return !sharedClock
                || (from < FileSource.lengthOf(recordings)
                        && settings.excerpt().endIndex(from, rateHz.getAsDouble()) > first.firstIndex);
    }

    /** A shell puts run_10 before run_9. Files that differ in more than a running number keep the user's order. */
    private static List<Path> inOrder(List<Path> paths) {
        Set<Optional<String>> stems = paths.stream()
                .map(path -> FileNames.numbered(path).map(FileNames.Numbered::rest))
                .collect(Collectors.toSet());
        boolean asShellSorts = paths.equals(paths.stream().sorted().toList());
        return asShellSorts && stems.size() == 1 && !stems.contains(Optional.<String>empty())
                ? FileNames.sorted(paths)
                : paths;
    }

    private static List<Path> expanded(Path path, String glob) {
        if (!Files.isDirectory(path)) {
            return List.of(path);
        }
        List<Path> files = FileNames.sorted(FileNames.in(path, glob));
        if (files.isEmpty()) {
            throw new InputException(path + ": this folder holds no recording; check the path and source.pattern");
        }
        return files;
    }

    private boolean takes(Recording next) {
        Recording last = recordings.get(recordings.size() - 1);
        boolean continues = joining.continues(last, next);
        if (!continues && joining.fileShots(last)) {
            throw new InputException(next.name + ": differs from " + last.name
                    + " in length, rate, tuning or channels, so the two cannot be averaged; leave it out");
        }
        return continues;
    }

    public String name() {
        return recordings.get(0).name + (recordings.size() == 1 ? "" : " and " + (recordings.size() - 1) + " more");
    }

    /** Returns every file that it is read from. */
    public List<Path> files() {
        return recordings.stream().flatMap(part -> part.files.stream()).toList();
    }

    /** Returns the samples per channel. */
    public long samples() {
        return recordings.stream().mapToLong(part -> part.samples).sum();
    }

    public SampleSource open() {
        boolean fileShots = recordings.size() > 1 && joining.fileShots(recordings.get(0));
        if (recordings.size() > 1 && !fileShots) {
            LOG.info("{} are read as one stream; source.join = never keeps them apart.", name());
        }
        return new FileSource(recordings, fileShots, settings);
    }
}
