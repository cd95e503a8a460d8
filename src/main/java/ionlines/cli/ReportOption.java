package ionlines.cli;

import ionlines.model.InputException;
import ionlines.report.Report;
import ionlines.setup.AllKeys;
import ionlines.setup.Setup;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The option that writes a page with a spectrogram. */
final class ReportOption {
    /** These play no part for recordings, and a page that is passed around should not name a station's servers. */
    private static final String UNUSED_KEYS =
            "(run|journal|zmq|mqtt|epics|web|snapshot|simulation|fpga|hackrf|frontend)\\..*|source\\.(type|address) .*";

    @Option(
            names = "--report",
            paramLabel = "OUT.html",
            description = "Write one page with the spectrogram, the lines and the settings.")
    @Nullable
    Path file;

    /** Returns an empty report if one is wanted, having checked where it is to go. */
    Optional<Report> begin(List<Path> inputs) {
        DrawingOptions.check(file, "--report", ".html", inputs);
        String title = inputs.get(0) + (inputs.size() > 1 ? " and " + (inputs.size() - 1) + " more" : "");
        return Optional.ofNullable(file).map(wanted -> new Report(title));
    }

    void write(Report report, Setup setup) {
        List<String> settings = setup.plan(AllKeys::effective).stream()
                .filter(line -> !line.matches(UNUSED_KEYS))
                .toList();
        try {
            if (file != null) {
                Files.writeString(file, report.html(settings));
            }
        } catch (IOException e) {
            throw InputException.of(file, "write", e);
        }
    }
}
