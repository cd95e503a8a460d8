package ionlines.config;

import ionlines.model.InputException;
import ionlines.text.TextFiles;
import ionlines.text.Words;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Parses a properties file. {@link java.util.Properties} would lose the line numbers, misread UTF-16 and eat the
 * backslashes of Windows paths.
 */
final class PropertyFile {
    private static final int MAX_BYTES = 1 << 20;
    private static final Pattern SETTING = Pattern.compile("([^=:\\h]+)\\h*+[=:\\h]?\\h*(.*)", Pattern.DOTALL);
    private static final Pattern ESCAPE = Pattern.compile("\\\\(u[0-9a-fA-F]{4}|[\\\\:=#! ])");

    private static final Pattern ANOTHER_SETTING = Pattern.compile("[A-Za-z]+\\.[A-Za-z][\\w.-]*\\h*=.*");

    private PropertyFile() {}

    static List<Entry> read(Path file, List<String> problems) {
        String text = TextFiles.read(file, MAX_BYTES, "a configuration");
        if (text.indexOf(0) >= 0) {
            throw new InputException(file + ": not a text file; a configuration has lines of the form key = value");
        }
        Path folder = Objects.requireNonNullElse(file.getParent(), Path.of(""));
        List<String> lines = text.lines().map(PropertyFile::trimmed).toList();
        Optional<Path> stateFolder = StateFolder.of(file);
        List<Entry> entries = new ArrayList<>();
        int next = 0;
        while (next < lines.size()) {
            String place = file + ":" + (next + 1);
            StringBuilder line = new StringBuilder(lines.get(next++));
            if (line.isEmpty() || line.charAt(0) == '#' || line.charAt(0) == '!') {
                continue;
            }
            while (isContinued(line)) {
                if (next < lines.size()
                        && ANOTHER_SETTING.matcher(lines.get(next)).matches()) {
                    problems.add(place + ": the closing backslash would join the next setting to this one; remove it");
                    break;
                }
                line.setLength(line.length() - 1);
                line.append(next < lines.size() ? lines.get(next++) : "");
            }
            Matcher setting = SETTING.matcher(line);
            if (setting.matches()) {
                entries.add(new Entry(setting.group(1), unescaped(setting.group(2)), place, folder, stateFolder));
            } else {
                problems.add(place + ": " + Words.quoted(line.toString()) + " has no key; write key = value");
            }
        }
        return entries;
    }

    /** Also drops the no-break and zero-width spaces that come with pasted text. */
    static String trimmed(String text) {
        return text.replaceAll("[\u00A0\u202F\u2009]", " ")
                .replaceAll("[\u200B\uFEFF\u001A]", "")
                .strip();
    }

    private static boolean isContinued(CharSequence line) {
        int backslashes = 0;
        while (backslashes < line.length() && line.charAt(line.length() - 1 - backslashes) == '\\') {
            backslashes++;
        }
        return backslashes % 2 == 1;
    }

    private static String unescaped(String value) {
        return ESCAPE.matcher(value)
                .replaceAll(match -> Matcher.quoteReplacement(
                        match.group(1).length() == 1
                                ? match.group(1)
                                : Character.toString(
                                        Integer.parseInt(match.group(1).substring(1), 16))));
    }
}
