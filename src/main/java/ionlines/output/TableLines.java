package ionlines.output;

import ionlines.model.Line;
import ionlines.model.LineList;
import ionlines.text.Words;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.IntStream;

/** A line list as a table for people. */
final class TableLines {

    private static final List<String> TITLES = List.of(
            "frequency/Hz",
            "+-",
            "fwhm/Hz",
            "power",
            "+-",
            "snr/dB",
            "amplitude",
            "+-",
            "phase/rad",
            "+-",
            "decay*s",
            "+-",
            "m/q",
            "+-",
            "drift*s/Hz",
            "+-",
            "ends/s",
            "+-",
            "half-life/s",
            "+-",
            "at rest/s",
            "+-");
    private static final List<Integer> WIDTHS =
            List.of(18, 10, 10, 13, 10, 7, 12, 9, 10, 9, 10, 9, 14, 9, 11, 9, 10, 9, 12, 9, 12, 9);
    private static final int COMMON_COLUMNS = 6;

    private TableLines() {}

    static String text(LineList list) {
        StringJoiner title = new StringJoiner("  ", "", "\n");
        title.add(list.station() + " #" + list.seq());
        list.time().ifPresent(time -> title.add(Figures.time(list)));
        title.add("at " + Words.number(list.startS(), 9) + " s for " + Words.number(list.durationS(), 4) + " s");
        list.sinceTriggerS().ifPresent(seconds -> title.add(Words.number(seconds, 6) + " s after the trigger"));
        title.add(list.lines().size() + (list.lines().size() == 1 ? " line" : " lines"));
        if (!list.flags().isEmpty()) {
            title.add(Figures.flags(list).toString());
        }
        if (list.lostSamples() > 0) {
            title.add(list.lostSamples() + " samples lost");
        }
        if (list.corrections().blankedSamples() > 0) {
            title.add(list.corrections().blankedSamples() + " samples cut out");
        }
        if (!Figures.drift(list).isEmpty()) {
            title.add(Figures.drift(list) + " Hz of drift taken out");
        }
        if (!Figures.injections(list).isEmpty()) {
            title.add(Figures.injections(list) + " injections");
        }
        if (list.corrections().passedOver() > 0) {
            title.add(Figures.passedOver(list) + " passed over");
        }
        list.dutyCycle().ifPresent(share -> title.add("duty cycle " + Words.number(share, 3)));
        StringBuilder table = new StringBuilder(title.toString());
        List<List<String>> rows = list.lines().stream().map(Figures::of).toList();
        // The width has a column even when no line has one; the other modes' quantities do not.
        int[] columns = IntStream.range(0, TITLES.size())
                .filter(c -> c < COMMON_COLUMNS
                        || rows.stream().anyMatch(row -> !row.get(c).isEmpty()))
                .toArray();
        if (!rows.isEmpty()) {
            table.append(row(TITLES, columns, "method"));
        }
        for (int i = 0; i < rows.size(); i++) {
            table.append(row(rows.get(i), columns, notes(list.lines().get(i))));
        }
        list.events().forEach(event -> table.append(Labels.note(event)));
        return table.append('\n').toString();
    }

    private static String notes(Line line) {
        return line.method()
                + Labels.note(line)
                + (line.peakHz().isPresent() ? "  peak at " + Figures.peak(line) : "")
                + (line.flags().isEmpty() ? "" : "  " + Figures.flags(line));
    }

    private static String row(List<String> figures, int[] columns, String method) {
        StringBuilder row = new StringBuilder(" ");
        for (int c : columns) {
            String figure = figures.get(c).isEmpty() ? "-" : figures.get(c);
            row.append(" ".repeat(Math.max(1, WIDTHS.get(c) + 1 - figure.length())))
                    .append(figure);
        }
        return row + "  " + method + "\n";
    }
}
