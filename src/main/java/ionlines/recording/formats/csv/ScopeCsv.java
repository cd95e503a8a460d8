package ionlines.recording.formats.csv;

import ionlines.model.InputException;
import ionlines.recording.Channel;
import ionlines.recording.Component;
import ionlines.recording.HeaderFields;
import ionlines.recording.ReadSettings;
import ionlines.recording.Recording;
import ionlines.recording.Times;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.stream.IntStream;

/** Samples as text, from an oscilloscope or a spectrum analyser. The file is read through once to count and check it. */
public final class ScopeCsv {
    /** Tektronix's older oscilloscopes put their settings in the three columns to the left of the samples. */
    private static final int SETTINGS_COLUMNS = 3;

    private final Path file;
    private final CsvRows rows;
    private final HeaderFields titles;
    private final TimeColumn time = new TimeColumn();
    private CsvHeadings headings = new CsvHeadings(List.of());
    private int firstColumn;
    private int timeColumn;
    private int width;
    private long samples;
    private boolean wholeNumbers = true;
    private String shortfall = "";

    private ScopeCsv(Path file, CsvRows rows) {
        this.file = file;
        this.rows = rows;
        titles = new HeaderFields(file);
    }

    public static Recording read(Path file, ReadSettings settings) {
        try (CsvRows rows = new CsvRows(file)) {
            ScopeCsv csv = new ScopeCsv(file, rows);
            csv.passTitles();
            boolean iqtools = csv.passIqtoolsTuning();
            CsvStore store = new CsvStore(file, rows.line());
            csv.count();
            return csv.recording(store, iqtools, settings);
        }
    }

    private void passTitles() {

        while (rows.next() && rows.line() <= CsvRows.MAX_TITLE_ROWS) {
            List<String> cells = rows.cells();
            firstColumn = cells.get(0).equals("Record Length") && cells.size() == 5 ? SETTINGS_COLUMNS : 0;
            if (cells.stream().skip(firstColumn).noneMatch(cell -> Double.isNaN(CsvRows.number(cell)))) {
                rows.keepSeparator();
                width = cells.size();
                headings = new CsvHeadings(rows.headings());
                timeColumn = IntStream.range(firstColumn, width)
                        .filter(headings::isTime)
                        .findFirst()
                        .orElse(firstColumn);
                return;
            }
            rows.noteTitle(titles);
        }
        throw new InputException(file + ": its format is not known: it is text, but no row of numbers begins within "
                + CsvRows.MAX_TITLE_ROWS
                + " lines; save it as CSV with numbers alone in its rows, or set source.format for bare samples");
    }

    /** iqtools writes re|im, under a first row of rate|centre. */
    private boolean passIqtoolsTuning() {
        if (!rows.isSeparatedBy("|") || width != 2 || !headings.isEmpty()) {
            return false;
        }
        titles.put("SamplingFrequency", rows.cells().get(0));
        titles.put("Frequency", rows.cells().get(1));
        if (!rows.next()) {
            throw rows.problem("no samples follow the rate and the centre; check that the copy finished");
        }
        return true;
    }

    private void count() {
        do {
            List<String> cells = rows.cells();
            boolean whole = cells.size() == width && !Double.isNaN(CsvRows.number(cells.get(width - 1)));
            if (!rows.ended() && (!whole || samples + 1 < titles.count("NumberSamples", 0))) {
                shortfall = "its last row is cut";
                return;
            }
            if (cells.size() != width) {
                throw rows.problem("has " + cells.size() + " columns, and the rows before it " + width
                        + "; correct or delete the row, or with decimal commas put ; between columns");
            }
            time.add(CsvStore.value(rows, cells, timeColumn), rows.line());
            wholeNumbers &= rows.row().indexOf('.') < 0;
            samples++;
        } while (rows.next());
    }

    private Recording recording(CsvStore store, boolean iqtools, ReadSettings settings) {
        if (titles.text("XStart").isPresent()
                || (headings.name(0).matches("(?i)freq.*")
                        && titles.text("SamplingFrequency").isEmpty())) {
            throw new InputException(file + ": holds a spectrum, not samples; use the spectrum command");
        }
        boolean analyser = titles.text("SamplingFrequency").isPresent() && width == 2 && !time.rises();
        boolean timed = !iqtools && width > firstColumn + 1 && (time.rises() || headings.isTime(timeColumn));
        if (!timed && !analyser && width > 1 && wholeNumbers && headings.isEmpty() && rows.isSeparatedBy(",")) {
            throw new InputException(file + ": its commas could be decimal commas or part the columns; add a row of"
                    + " column names, or save it with decimal points");
        }
        List<Channel> all = IntStream.range(firstColumn, width)
                .filter(column -> !timed || column != timeColumn)
                .mapToObj(column -> Channel.of(
                        headings.name(column),
                        store,
                        new Component(column, headings.unit(column), 0, Double.POSITIVE_INFINITY)))
                .toList();
        List<Channel> channels = settings.names().isEmpty() ? all : settings.named(file, all, Channel::name);
        Recording recording = new Recording("csv", file, "text", channels, samples);
        recording.offered = all.stream().map(Channel::name).toList();
        recording.paired = channels.size() == 2
                && (iqtools || analyser || String.join(",", recording.offered).matches("(?i)i,q|re(al)?,im(ag)?"));
        recording.shortfall = shortfall;
        titles.text("NumberSamples").ifPresent(text -> recording.expect(titles.count("NumberSamples", 0)));
        recording.sampleRateHz = titles.widthHz("SamplingFrequency");
        if (recording.sampleRateHz.isPresent()) {
            recording.centerHz = titles.frequencyHz("Frequency");
            recording.bandwidthHz = titles.widthHz("AcquisitionBandwidth");
            recording.start = titles.text("DateTime").flatMap(Times::parse);
        } else if (timed) {
            takeTime(recording, settings.sampleRateHz().isPresent());
        }
        return recording;
    }

    private void takeTime(Recording recording, boolean rateGiven) {
        OptionalLong uneven = time.unevenLine();
        if (uneven.isPresent() && !rateGiven) {
            throw new InputException(file + ":" + uneven.getAsLong() + ": the time steps are not even; if a row is"
                    + " missing, split the file there, and if the times are only rounded, set source.sample-rate");
        }
        double unitS = headings.unit(timeColumn);
        if (time.counts() && unitS == 1) {
            recording.sampleRateHz = Times.plausibleRateHz(headings.under("Increment"), 1e-15);
        } else if (uneven.isEmpty()) {
            recording.sampleRateHz = time.rateHz(unitS);
            recording.firstSampleS = OptionalDouble.of(time.first() * unitS);
        }
    }
}
