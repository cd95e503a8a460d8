package ionlines.recording.formats.csv;

import ionlines.model.InputException;
import ionlines.recording.Channel;
import ionlines.recording.Component;
import ionlines.recording.HeaderFields;
import ionlines.recording.ReadSettings;
import ionlines.recording.Recording;
import ionlines.recording.Times;
import ionlines.text.TableLayout;
import ionlines.text.Words;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/** Samples as text, from an oscilloscope, a spectrum analyser or a script. */
public final class ScopeCsv {
    private final NumberTable table;
    private final HeaderFields titles;
    private final CsvHeadings headings;

    /** iqtools writes re|im, under a first row of rate|centre. */
    private final boolean iqtools;

    /** Tektronix's oscilloscopes write I and Q in turn, each with a time of its own. */
    private final int rowsPerSample;

    /** The column of times, or -1. */
    private final int time;

    private ScopeCsv(NumberTable table) {
        this.table = table;
        titles = table.titles;
        headings = table.headings;
        iqtools = table.first.text().matches("[^|]+\\|[^|]+")
                && table.columns.size() == 2
                && headings.width() == 0
                && !table.trend(0).rises();
        rowsPerSample = titles.text("IQ_centerFrequency").isPresent() && table.columns.size() == 2 ? 2 : 1;
        int axis = table.firstAfterIndex();
        time = Stream.concat(Stream.of(axis), table.columns.stream())
                .filter(c -> headings.isTime(c)
                        && (table.trend(c).rises() || !headings.name(c).equalsIgnoreCase("x")))
                .findFirst()
                .orElse(table.columns.size() > 1 && table.trend(axis).rises() ? axis : -1);
    }

    public static Recording read(Path file, ReadSettings settings) {
        TableLayout layout = NumberTable.layoutOf(file);
        if (RtlPower.recognises(layout)) {
            throw isSpectrum(file);
        }
        return new ScopeCsv(new NumberTable(file, layout, false)).recording(file, settings);
    }

    private static InputException isSpectrum(Path file) {
        return new InputException(file + ": holds a spectrum, not samples; use the spectrum command");
    }

    private Recording recording(Path file, ReadSettings settings) {
        if (iqtools) {
            titles.put("SamplingFrequency", table.first.cell(0));
            titles.put("Frequency", table.first.cell(1));
        }
        String rateName = present("SamplingFrequency", "Ch1_Clock[Hz]");
        boolean tuned = titles.text(rateName).isPresent();
        String format = titles.text("Format").orElse("");
        if (titles.text("XStart").isPresent()
                || titles.text("x-Unit").orElse("").equalsIgnoreCase("Hz")
                || (headings.isFrequency(table.firstAfterIndex()) && !tuned)) {
            throw isSpectrum(file);
        } else if (time < 0 && !tuned && table.commasInDoubt()) {
            throw new InputException(file + ": its commas could be decimal commas or part the columns; add a row of"
                    + " column names, or save it with decimal points");
        }
        List<Integer> signals = table.columns.stream().filter(this::isSignal).toList();
        if (signals.isEmpty()) {
            throw new InputException(
                    file + ": has times, but the column of samples is empty; switch the channel on, and save again");
        }
        CsvStore store =
                new CsvStore(file, table.layout.separator(), table.first.line() + (iqtools ? 1 : 0), rowsPerSample);
        List<Channel> all =
                signals.stream().map(column -> channel(store, column)).toList();
        List<Channel> channels = settings.names().isEmpty() ? all : settings.named(file, all, Channel::name);
        Recording recording =
                new Recording("csv", file, "text", channels, (table.rows - (iqtools ? 1 : 0)) / rowsPerSample);
        recording.offered = all.stream().map(Channel::name).toList();
        boolean namedIq = String.join(",", channels.stream().map(Channel::name).toList())
                .matches("(?i)(.*[ _])?i,(.*[ _])?q|re(al)?,im(ag(inary)?)?");
        recording.paired = channels.size() == 2 && (namedIq || (tuned && time < 0 && !format.equals("real")));
        if (format.equals("polar")) {
            throw new InputException(
                    file + ": holds magnitudes and phases; export it in the format complex, or as iq.tar");
        }
        recording.shortfall = table.shortfall;
        recording.start = titles.text("DateTime").flatMap(Times::parse);
        if (tuned) {
            recording.sampleRateHz = titles.widthHz(rateName);
        } else {
            takeTime(recording, settings.sampleRateHz().isPresent());
        }
        if (tuned || rowsPerSample > 1) {
            recording.centerHz =
                    titles.frequencyHz(present("IQ_centerFrequency", present("Ch1_CenterFrequency[Hz]", "Frequency")));
            recording.bandwidthHz = titles.widthHz(present("IQ_span", "AcquisitionBandwidth"));
        }
        table.report(Stream.concat(
                Stream.of(time)
                        .filter(c -> c >= 0 && !tuned)
                        .map(c -> "time from " + table.label(c)
                                + (Double.isNaN(unitS()) ? "" : " in units of " + Words.number(unitS()) + " s")),
                signals.stream()
                        .map(c -> "samples from " + table.label(c) + " in units of " + Words.number(unitV(c)) + " V")));
        return recording;
    }

    private String present(String name, String otherwise) {
        return titles.text(name).isPresent() ? name : otherwise;
    }

    /** Neither the rows' numbers nor the times, which some oscilloscopes repeat for each channel. */
    private boolean isSignal(int column) {
        ColumnTrend trend = table.trend(column);
        return column != time
                && !(trend.counts() && table.columns.size() > 1 && table.rows > 2)
                && !(time >= 0
                        && trend.rises()
                        && trend.first == table.trend(time).first
                        && trend.last == table.trend(time).last);
    }

    private Channel channel(CsvStore store, int column) {
        return Channel.of(
                headings.name(column),
                store,
                IntStream.range(0, rowsPerSample)
                        .mapToObj(row ->
                                new Component(column * rowsPerSample + row, unitV(column), 0, Double.POSITIVE_INFINITY))
                        .toArray(Component[]::new));
    }

    /** Samples in another unit are taken as they are. */
    private double unitV(int column) {
        double unit = headings.unit(column, Units.VOLTS);
        return Double.isNaN(unit) ? 1 : unit;
    }

    private double unitS() {
        return headings.unit(time, Units.SECONDS);
    }

    private void takeTime(Recording recording, boolean rateGiven) {
        titles.put("Sample Interval", headings.under("Increment"));
        OptionalDouble statedHz = Times.plausibleRateHz(table.setting("Sample Interval") * rowsPerSample, 1e-15);
        recording.sampleRateHz = statedHz;
        if (time < 0) {
            return;
        }
        ColumnTrend times = table.trend(time);
        if (times.invalidLine > 0) {
            if (rateGiven) {
                return;
            }
            throw new InputException(table.file + ":" + times.invalidLine + ": the time in " + table.label(time)
                    + " is NaN or infinite; correct it, or set source.sample-rate if the rows are evenly spaced");
        }
        OptionalLong uneven = times.unevenLine();
        if (uneven.isPresent() && !rateGiven) {
            throw new InputException(
                    table.file + ":" + uneven.getAsLong() + ": the time steps are not even; if a row is"
                            + " missing, split the file there, and if the times are only rounded, set source.sample-rate");
        } else if (Double.isNaN(unitS()) && !rateGiven && statedHz.isEmpty()) {
            throw new InputException(table.file + ": the heading leaves the unit of time in " + table.label(time)
                    + " in doubt; give each column a name such as time (us), or set source.sample-rate");
        } else if (uneven.isEmpty() && !Double.isNaN(unitS()) && !(times.counts() && unitS() == 1)) {
            recording.firstSampleS = OptionalDouble.of(times.first * unitS());
            recording.sampleRateHz =
                    times.isCoarse() && statedHz.isPresent() ? statedHz : times.rateHz(unitS() * rowsPerSample);
        }
        if (times.isCoarse()) {
            LoggerFactory.getLogger(ScopeCsv.class)
                    .warn("{}: the times are rounded so coarsely that a missing row would not show.", table.file);
        }
    }
}
