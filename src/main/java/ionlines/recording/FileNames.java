package ionlines.recording;

import ionlines.model.InputException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What the names of recordings tell. */
public final class FileNames {
    static final int MAX_FILES = 100_000;

    private static final Pattern LAST_NUMBER = Pattern.compile("(.*?)(?<!\\d)(\\d{1,15})(\\D*)", Pattern.DOTALL);
    private static final Pattern CLOCK = Pattern.compile("(\\d\\d[-_]\\d\\d[-_]\\d\\d|\\d{8}[-_T]\\d{6})\\D*$");
    private static final Pattern DIGITS = Pattern.compile("\\d{1,20}");

    /** Files that are being written, or that belong to a recording but do not describe it. */
    private static final Pattern PASSED_OVER = Pattern.compile(
            "(?is)\\..*|.*(~|\\.(part|partial|tmp|temp|crdownload|tdms_index|sigmf-data|wvd|bak\\.wvh|truth\\.json|log|md|svg|png|properties))");

    /** A name with its last number taken out. */
    public record Numbered(String rest, long number) {
        public boolean follows(Numbered other) {
            return rest.equals(other.rest) && number == other.number + 1;
        }
    }

    private FileNames() {}

    public static String ending(Path file) {
        String name = String.valueOf(file.getFileName());
        return name.substring(name.lastIndexOf('.') + 1).toLowerCase(Locale.ROOT);
    }

    private static String stem(Path file) {
        return String.valueOf(file.getFileName()).replaceFirst("\\.[^.]*$", "");
    }

    /** Returns the file of the same stem and another ending, which may be in capitals. */
    public static Path beside(Path file, String ending) {
        Path capitals = file.resolveSibling(stem(file) + ending.toUpperCase(Locale.ROOT));
        Path plain = file.resolveSibling(stem(file) + ending);
        return !Files.exists(plain) && Files.exists(capitals) ? capitals : plain;
    }

    /** The seconds of a time of day are no running number. */
    public static Optional<Numbered> numbered(Path file) {
        Matcher parts = LAST_NUMBER.matcher(stem(file));
        if (!parts.matches() || CLOCK.matcher(stem(file)).find()) {
            return Optional.empty();
        }
        String rest = file.toAbsolutePath().getParent() + "/" + parts.group(1) + "/" + parts.group(3);
        return Optional.of(new Numbered(rest, Long.parseLong(parts.group(2))));
    }

    /** Returns a file and, if it is a sidecar, the file of its samples. */
    public static List<Path> withSamples(Path file) {
        return switch (ending(file)) {
            case "sigmf-meta" -> List.of(file, beside(file, ".sigmf-data"));
            case "wvh" -> List.of(file, beside(file, ".wvd"));
            default -> List.of(file);
        };
    }

    /** Puts run_9 before run_10. */
    public static List<Path> sorted(List<Path> files) {
        return files.stream()
                .map(file -> Map.entry(sortKey(file), file))
                .sorted(Map.Entry.comparingByKey())
                .map(Map.Entry::getValue)
                .toList();
    }

    /** Returns a text that sorts as {@link #sorted} does. */
    public static String sortKey(Path file) {
        return DIGITS.matcher(file.toString())
                        .replaceAll(number -> "0".repeat(20 - number.group().length()) + number.group())
                + file;
    }

    /** Returns the recordings in a folder, in no order. */
    public static List<Path> in(Path folder, String glob) {
        List<Path> files = new ArrayList<>();
        visit(folder, glob, file -> {
            if (Files.isRegularFile(file)) {
                files.add(file);
            }
            if (files.size() > MAX_FILES) {
                throw new InputException(
                        folder + ": holds more than " + MAX_FILES + " files; move some away, or set source.pattern");
            }
        });
        return files;
    }

    /** Visits all in a folder that is named like a recording, in no order. */
    public static void visit(Path folder, String glob, Consumer<Path> visitor) {
        PathMatcher wanted = folder.getFileSystem().getPathMatcher("glob:" + glob);
        try (Stream<Path> entries = Files.list(folder)) {
            entries.filter(file -> wanted.matches(file.getFileName())
                            && !PASSED_OVER
                                    .matcher(file.getFileName().toString())
                                    .matches())
                    .forEach(visitor);
        } catch (IOException e) {
            throw InputException.of(folder, "list the folder", e);
        } catch (UncheckedIOException e) {
            throw InputException.of(folder, "list the folder", Objects.requireNonNull(e.getCause()));
        }
    }
}
