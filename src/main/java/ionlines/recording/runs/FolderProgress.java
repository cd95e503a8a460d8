package ionlines.recording.runs;

import ionlines.model.InputException;
import ionlines.text.Json;
import ionlines.text.JsonTree;
import ionlines.text.TextFiles;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.Writer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Remembers across restarts how far each file of a followed folder has been analysed. Any thread may use it. */
final class FolderProgress implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(FolderProgress.class);
    private static final String VERSION = "1";

    /** Two lines for each of as many files as a folder may hold. */
    private static final long MAX_BYTES = Math.max(128 << 20, 300 * WaitingFiles.MAX_FILES);

    private static final int SPARE_LINES = 1000;

    /** How a file looked. */
    record Stamp(long bytes, long modifiedMs) {}

    /** How far a file has been analysed; {@code nextIndex} is its first sample that is in no stored list. */
    record Place(Stamp stamp, long nextIndex, boolean done) {}

    private final Path file;
    private final Path folder;
    private final Map<String, Place> places = new LinkedHashMap<>();
    private Writer out = Writer.nullWriter();
    private int spareLines;

    FolderProgress(Path file, Path folder) {
        this.file = file;
        this.folder = folder;
        if (Files.exists(file)) {
            read();
        }
        try {
            rewrite();
        } catch (IOException e) {
            throw new InputException(InputException.of(file, "note which files are done", e)
                            .getMessage() + ". source.progress-file can name another place");
        }
    }

    private void read() {
        try (BufferedReader lines = new BufferedReader(TextFiles.reader(Files.newInputStream(file)))) {
            if (Files.size(file) > MAX_BYTES) {
                throw new InputException(
                        file + ": larger than the " + (MAX_BYTES >> 20) + " MiB that a progress file may"
                                + " have; check source.progress-file, or raise -Xmx in JAVA_OPTS");
            }
            for (String line = lines.readLine(); line != null; line = lines.readLine()) {
                take(line.startsWith("\uFEFF") ? line.substring(1) : line);
            }
        } catch (IOException e) {
            throw InputException.of(file, "read", e);
        }
    }

    private void take(String line) {
        try {
            Map<String, Object> fields = JsonTree.object(line);
            if (!new JsonTree.Digits(VERSION).equals(fields.get("v"))) {
                throw new InputException(file + ": not a progress file of this release; name another with"
                        + " source.progress-file, or upgrade ionlines");
            }
            Stamp stamp = new Stamp(number(fields, "bytes"), number(fields, "modified_ms"));
            places.put(
                    String.valueOf(fields.get("file")),
                    new Place(
                            stamp,
                            number(fields, "next_sample"),
                            fields.getOrDefault("done", false).equals(true)));
        } catch (IOException | NumberFormatException torn) {
            if (places.isEmpty() && !line.isBlank() && !line.startsWith("{") && line.indexOf(0) < 0) {
                throw new InputException(file + ": not a progress file; name another with source.progress-file");
            }
            LOG.warn("{} has a torn line, so some lists may come a second time.", file);
        }
    }

    private static long number(Map<String, Object> fields, String name) {
        return Long.parseLong(fields.get(name) instanceof JsonTree.Digits digits ? digits.text() : "");
    }

    private static String line(String name, Place place) {
        return Json.object(json -> {
                    json.writeFieldName("v");
                    json.writeNumber(VERSION);
                    json.writeStringField("file", name);
                    json.writeNumberField("bytes", place.stamp().bytes());
                    json.writeNumberField("modified_ms", place.stamp().modifiedMs());
                    json.writeNumberField("next_sample", place.nextIndex());
                    json.writeBooleanField("done", place.done());
                })
                + "\n";
    }

    /** Forgets files that are gone, unless all are: that is how a share looks while it is not mounted. */
    private void rewrite() throws IOException {
        List<String> gone = places.keySet().stream()
                .filter(name -> Files.notExists(folder.resolve(name)))
                .toList();
        if (gone.size() < places.size()) {
            gone.forEach(places::remove);
        }
        Path fresh = Path.of(file + ".part");
        try (Writer lines = Files.newBufferedWriter(fresh)) {
            for (Map.Entry<String, Place> place : places.entrySet()) {
                lines.write(line(place.getKey(), place.getValue()));
            }
        }
        try (FileChannel written = FileChannel.open(fresh, StandardOpenOption.WRITE)) {
            written.force(false);
        }
        Files.move(fresh, file, StandardCopyOption.ATOMIC_MOVE);
        close();
        out = Files.newBufferedWriter(file, StandardOpenOption.APPEND);
        spareLines = SPARE_LINES + places.size();
    }

    synchronized Optional<Place> of(Path recording) {
        return Optional.ofNullable(places.get(String.valueOf(recording.getFileName())));
    }

    /** A failure to write costs only repeats after a restart, so it does not stop the station. */
    synchronized void note(Path recording, Place place) {
        String name = String.valueOf(recording.getFileName());
        places.put(name, place);
        try {
            if (--spareLines < 0) {
                rewrite();
            } else {
                out.write(line(name, place));
                out.flush();
            }
        } catch (IOException e) {
            if (spareLines >= 0) {
                LOG.warn(
                        "{}. After a restart, lists may repeat.",
                        InputException.of(file, "write", e).getMessage());
            }
            spareLines = 0;
        }
    }

    @Override
    public synchronized void close() {
        try {
            out.close();
        } catch (IOException e) {
            LOG.debug("closing {} failed", file, e);
        }
    }
}
