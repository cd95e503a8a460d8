package ionlines.output;

import ionlines.model.LineList;
import java.util.stream.Collectors;

/** A line list as CSV, one row per line. A list without lines has one row too, so that its flags are not lost. */
final class CsvLines {
    static final String HEADER = "station,seq,time,start_s,duration_s,since_trigger_s,mode,flags,averages,lost_samples,"
            + String.join(",", Figures.LINE_FIELDS) + ",method," + String.join(",", Labels.COLUMNS) + "\n";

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
        if (list.lines().isEmpty()) {
            return frame + ",".repeat(Figures.LINE_FIELDS.size() + 1 + Labels.COLUMNS.size()) + "\n";
        }
        return list.lines().stream()
                .map(line -> frame + "," + String.join(",", Figures.of(line)) + "," + line.method() + ","
                        + String.join(",", Labels.cells(line)) + "\n")
                .collect(Collectors.joining());
    }

    /** The apostrophe keeps a spreadsheet from running the text as a formula. */
    static String cell(String text) {
        String inert = text.matches("(?s)\\s*[=+\\-@].*") ? "'" + text : text;
        return inert.matches("(?s).*[\",;\r\n].*") ? '"' + inert.replace("\"", "\"\"") + '"' : inert;
    }
}
