package ionlines.output;

import ionlines.model.LineList;
import ionlines.text.Words;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.stream.Stream;

/** A line list as a table for people. */
final class TableLines {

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
        StringBuilder table = new StringBuilder(title.toString());
        if (!list.lines().isEmpty()) {
            table.append(row(List.of("frequency/Hz", "+-", "fwhm/Hz", "power", "+-", "snr/dB"), "method"));
        }
        list.lines().forEach(line -> table.append(row(Figures.of(line), line.method())));
        return table.append('\n').toString();
    }

    private static String row(List<String> figures, String method) {
        Stream<String> cells = figures.stream().map(figure -> figure.isEmpty() ? "-" : figure);
        return String.format(
                Locale.ROOT,
                "  %18s %10s %10s %13s %10s %7s  %s\n",
                Stream.concat(cells, Stream.of(method)).toArray());
    }
}
