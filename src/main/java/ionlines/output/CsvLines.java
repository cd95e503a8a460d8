package ionlines.output;

import ionlines.model.LineList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;

/** A line list as CSV, one row per line. A list without lines has one row too, so that its flags are not lost. */
final class CsvLines {
    /** Columns are only ever added at the end, so a line's figures lie in three places, and the list's in two. */
    private static final int FIRST_FIGURES = Figures.LINE_FIELDS.indexOf("drift_hz_per_s");

    private static final int LAST_FIGURES = Figures.LINE_FIELDS.indexOf("starts_s");

    static final String HEADER = "station,seq,time,start_s,duration_s,since_trigger_s,mode,flags,averages,lost_samples,"
            + cells(Figures.LINE_FIELDS, "method", Labels.COLUMNS, "peak_hz", "line_flags")
            + ",blanked_samples,drift_hz,injections,passed_over,run,file"
            + lastCells(Figures.LINE_FIELDS);

    private CsvLines() {}

    static String text(LineList list) {
        String frame = String.join(
                ",",
                cell(list.station()),
                String.valueOf(list.seq()),
                Figures.time(list),
                Figures.seconds(list.startS()),
                Figures.seconds(list.durationS()),
                Figures.sinceTrigger(list),
                list.mode(),
                String.join(" ", Figures.flags(list)),
                String.valueOf(list.averages()),
                String.valueOf(list.lostSamples()));
        String end = "," + list.corrections().blankedSamples() + "," + Figures.drift(list) + ","
                + Figures.injections(list) + "," + Figures.passedOver(list) + ","
                + list.run().orElse("") + "," + cell(list.file().orElse(""));
        if (list.lines().isEmpty()) {
            return frame
                    + ",".repeat(LAST_FIGURES + 3 + Labels.COLUMNS.size())
                    + end
                    + lastCells(Collections.nCopies(Figures.LINE_FIELDS.size(), ""));
        }
        return list.lines().stream()
                .map(line -> frame + ","
                        + cells(
                                Figures.of(line),
                                line.method(),
                                Labels.cells(line),
                                Figures.peak(line),
                                String.join(" ", Figures.flags(line)))
                        + end + lastCells(Figures.of(line)))
                .collect(Collectors.joining());
    }

    private static String cells(List<String> figures, String method, List<String> labels, String peak, String flags) {
        return String.join(
                ",",
                String.join(",", figures.subList(0, FIRST_FIGURES)),
                method,
                String.join(",", labels),
                peak,
                flags,
                String.join(",", figures.subList(FIRST_FIGURES, LAST_FIGURES)));
    }

    private static String lastCells(List<String> figures) {
        return "," + String.join(",", figures.subList(LAST_FIGURES, figures.size())) + "\n";
    }

    /** The apostrophe keeps a spreadsheet from running the text as a formula. */
    static String cell(String text) {
        String inert = text.matches("(?s)\\s*[=+\\-@].*") ? "'" + text : text;
        return inert.matches("(?s).*[\",;\r\n].*") ? '"' + inert.replace("\"", "\"\"") + '"' : inert;
    }
}
