package ionlines.output;

import ionlines.model.Line;
import ionlines.model.LineList;
import ionlines.text.Words;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.Function;

/** A line list as a table for people. */
final class TableLines {

    /** A column, and the field of a line that it shows. */
    private record Column(String field, String title, int width) {
        String of(List<String> figures) {
            return figures.get(Figures.LINE_FIELDS.indexOf(field));
        }
    }

    private static final List<Column> COLUMNS = List.of(
            new Column("frequency_hz", "frequency/Hz", 18),
            new Column("frequency_sigma_hz", "+-", 10),
            new Column("fwhm_hz", "fwhm/Hz", 10),
            new Column("fwhm_sigma_hz", "+-", 9),
            new Column("power", "power", 13),
            new Column("power_sigma", "+-", 10),
            new Column("snr_db", "snr/dB", 7),
            new Column("amplitude", "amplitude", 12),
            new Column("amplitude_sigma", "+-", 9),
            new Column("phase_rad", "phase/rad", 10),
            new Column("phase_sigma_rad", "+-", 9),
            new Column("decay_per_s", "decay*s", 10),
            new Column("decay_sigma_per_s", "+-", 9),
            new Column("pulse_area", "area", 12),
            new Column("pulse_area_sigma", "+-", 9),
            new Column("charge", "charge/e", 9),
            new Column("charge_sigma", "+-", 6),
            new Column("mass_u", "mass/u", 12),
            new Column("mass_u_sigma", "+-", 9),
            new Column("mass_to_charge", "m/q", 14),
            new Column("mass_to_charge_sigma", "+-", 9),
            new Column("drift_hz_per_s", "drift*s/Hz", 11),
            new Column("drift_sigma_hz_per_s", "+-", 9),
            new Column("jump_hz", "jump/Hz", 10),
            new Column("jump_sigma_hz", "+-", 9),
            new Column("jump_s", "jump at/s", 10),
            new Column("jump_sigma_s", "+-", 9),
            new Column("starts_s", "starts/s", 10),
            new Column("starts_sigma_s", "+-", 9),
            new Column("ends_s", "ends/s", 10),
            new Column("ends_sigma_s", "+-", 9),
            new Column("half_life_s", "half-life/s", 12),
            new Column("half_life_sigma_s", "+-", 9),
            new Column("rest_half_life_s", "at rest/s", 12),
            new Column("rest_half_life_sigma_s", "+-", 9));
    /** These have a column even when no line has them; the other modes' quantities do not. */
    private static final Set<String> COMMON_FIELDS =
            Set.of("frequency_hz", "frequency_sigma_hz", "fwhm_hz", "power", "power_sigma", "snr_db");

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
        List<Column> columns = COLUMNS.stream()
                .filter(column -> COMMON_FIELDS.contains(column.field())
                        || rows.stream().anyMatch(row -> !column.of(row).isEmpty()))
                .toList();
        if (!rows.isEmpty()) {
            table.append(row(columns, Column::title, "method"));
        }
        for (int i = 0; i < rows.size(); i++) {
            List<String> figures = rows.get(i);
            table.append(row(
                    columns, column -> column.of(figures), notes(list.lines().get(i))));
        }
        list.events().forEach(event -> table.append(Labels.note(event)));
        return table.append('\n').toString();
    }

    private static String notes(Line line) {
        return line.method()
                + Labels.note(line)
                + (line.peakHz().orElse(line.frequencyHz()) != line.frequencyHz()
                        ? "  peak at " + Figures.peak(line)
                        : "")
                + (line.flags().isEmpty() ? "" : "  " + Figures.flags(line));
    }

    private static String row(List<Column> columns, Function<Column, String> cells, String method) {
        StringBuilder row = new StringBuilder(" ");
        for (Column column : columns) {
            String figure = cells.apply(column).isEmpty() ? "-" : cells.apply(column);
            row.append(" ".repeat(Math.max(1, column.width() + 1 - figure.length())))
                    .append(figure);
        }
        return row + "  " + method + "\n";
    }
}
