package ionlines.output;

import ionlines.model.LineList;
import java.util.stream.Collectors;

/** A line list as CSV, one row per line. A list without lines has one row too, so that its flags are not lost. */
final class CsvLines {
    static final String HEADER = "station,seq,time,start_s,duration_s,since_trigger_s,mode,flags,averages,lost_samples,"
            + String.join(",", Figures.LINE_FIELDS) + ",method," + String.join(",", Labels.COLUMNS)
            + ",peak_hz,line_flags,blanked_samples\n";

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
        // Columns are only ever added at the end, so the list's own are in two places.
        String end = "," + list.corrections().blankedSamples() + "\n";
        if (list.lines().isEmpty()) {
            return frame + ",".repeat(Figures.LINE_FIELDS.size() + 3 + Labels.COLUMNS.size()) + end;
        }
        return list.lines().stream()
                .map(line -> frame + "," + String.join(",", Figures.of(line)) + "," + line.method() + ","
                        + String.join(",", Labels.cells(line)) + "," + Figures.peak(line) + ","
                        + String.join(" ", Figures.flags(line)) + end)
                .collect(Collectors.joining());
    }

    /** The apostrophe keeps a spreadsheet from running the text as a formula. */
    static String cell(String text) {
        String inert = text.matches("(?s)\\s*[=+\\-@].*") ? "'" + text : text;
        return inert.matches("(?s).*[\",;\r\n].*") ? '"' + inert.replace("\"", "\"\"") + '"' : inert;
    }
}
