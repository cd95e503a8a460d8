package ionlines.report;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;

/** The report's markup, style and scripts, put together as one page. */
final class Template {
    /** They become one module, so each comes after those that it imports, and no two may declare the same name. */
    private static final List<String> SCRIPTS = List.of(
            "web/text.js",
            "web/columns.js",
            "web/table.js",
            "web/ticks.js",
            "web/candidates.js",
            "web/overlay.js",
            "web/search.js",
            "report/axes.js",
            "report/gestures.js",
            "report/masses.js",
            "report/data.js",
            "report/levels.js",
            "report/spectrogram.js",
            "report/spectrum.js",
            "report/decay.js",
            "report/events.js",
            "report/headings.js",
            "report/report.js");

    private Template() {}

    /** Takes JSON that cannot end a script. */
    static String filled(String data) {
        String script = SCRIPTS.stream()
                .map(name -> resource(name).replaceAll("(?m)^import [^;]*;\n", ""))
                .collect(Collectors.joining());
        return resource("report/report.html")
                .replace("/*STYLE*/", resource("report/report.css"))
                .replace("/*SCRIPT*/", script)
                .replace("/*DATA*/", data);
    }

    private static String resource(String name) {
        try (InputStream in = Objects.requireNonNull(Template.class.getResourceAsStream("/ionlines/" + name), name)) {
            return new String(in.readAllBytes(), StandardCharsets.UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException("cannot read " + name + " from the program's jar", e);
        }
    }
}
