package ionlines.cli;

import ionlines.output.ListFormat;
import ionlines.output.Rows;
import ionlines.tracks.Injection;
import ionlines.tracks.Injections;
import ionlines.tracks.Lifetimes;
import ionlines.tracks.MeanDecay;
import ionlines.tracks.MeanDecays;
import ionlines.tracks.Series;
import ionlines.tracks.WantedLine;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A row for each track and injection, with the mean of its species over the injections so far. */
final class TrackRows implements LifetimeRows {
    private static final Logger LOG = LoggerFactory.getLogger(TrackRows.class);
    private static final List<String> LINE = List.of("ion", "harmonic", "frequency_hz");
    private static final String MEAN = "mean_";

    private final Console console;
    private final ListFormat format;
    private final RateColumns rates;
    private final Lifetimes lifetimes;
    private final Optional<WantedLine> reference;
    private final Rows rows;
    private final Map<String, MeanDecays> stations = new LinkedHashMap<>();
    private long lastNumber;
    private long printed;
    private long withoutReference;

    TrackRows(
            Console console,
            ListFormat format,
            RateColumns rates,
            Lifetimes lifetimes,
            Optional<WantedLine> reference) {
        this.console = console;
        this.format = format;
        this.rates = rates;
        this.lifetimes = lifetimes;
        this.reference = reference;
        List<String> columns = new ArrayList<>(List.of("station", "injection_s", "track"));
        columns.addAll(LINE);
        columns.addAll(List.of("from_s", "to_s", "frames"));
        columns.addAll(rates.names("", RateColumns.DECAY));
        columns.addAll(List.of("injection", "time", "file", "reference_track"));
        // A table is wide enough already, so it gets a second one at the end.
        rows = new Rows(format, format == ListFormat.TABLE ? columns : withMeans(columns));
    }

    @Override
    public Injections.Listener listener(String station) {
        MeanDecays means = stations.computeIfAbsent(station, name -> new MeanDecays());
        return injection -> {
            List<Lifetimes.Result> results = fitted(injection);
            Map<Lifetimes.Result, MeanDecay> own = means.add(injection, results);
            for (Lifetimes.Result result : results) {
                Map<String, Object> row = withMean(row(injection, result), Objects.requireNonNull(own.get(result)));
                console.print((printed++ == 0 ? rows.header() : "") + rows.text(row));
            }
        };
    }

    private List<Lifetimes.Result> fitted(Injection injection) {
        if (reference.isEmpty()) {
            return lifetimes.of(injection);
        }
        Optional<Series> stable = reference.get().stableIn(injection);
        // The ring is empty between a dump and the next injection, which keeps the number of the last.
        withoutReference += stable.isEmpty() && injection.number() != lastNumber ? 1 : 0;
        lastNumber = injection.number();
        return stable.map(series -> lifetimes.of(injection, series)).orElse(List.of());
    }

    private Map<String, Object> row(Injection injection, Lifetimes.Result result) {
        Map<String, Object> row = new LinkedHashMap<>();
        row.put("station", injection.first().station());
        injection.triggerS().ifPresent(seconds -> row.put("injection_s", Rows.number(seconds, 10)));
        row.put("track", result.series().track());
        RateColumns.putLine(row, "", result.series().line());
        row.put("from_s", Rows.number(result.series().fromS(), 10));
        row.put("to_s", Rows.number(result.series().toS(), 10));
        row.put("frames", result.fit().frames());
        rates.putDecay(row, "", result.fit().decayPerS(), result.fit().sigmaPerS(), RateColumns.HALF_LIFE_SIGMAS);
        RateColumns.putOrigin(row, injection);
        result.reference().ifPresent(stable -> row.put("reference_track", stable.track()));
        return row;
    }

    private Map<String, Object> withMean(Map<String, Object> row, MeanDecay mean) {
        row.put(MEAN + "injections", mean.injections());
        rates.putDecay(row, MEAN, mean.decayPerS(), mean.sigmaPerS(), RateColumns.HALF_LIFE_SIGMAS);
        return row;
    }

    private void printMeans() {
        List<Map<String, Object>> species = new ArrayList<>();
        stations.forEach((station, means) -> means.all()
                .filter(mean -> mean.injections() > 1)
                .forEach(mean -> {
                    Map<String, Object> row = new HashMap<>(Map.of("station", station));
                    RateColumns.putLine(row, "", mean.line());
                    species.add(withMean(row, mean));
                }));
        console.print(species.isEmpty() ? "" : "\n");
        RateColumns.print(
                console,
                format,
                withMeans(Stream.concat(Stream.of("station"), LINE.stream()).toList()),
                species.stream());
    }

    private List<String> withMeans(List<String> columns) {
        return Stream.of(columns, List.of(MEAN + "injections"), rates.names(MEAN, RateColumns.DECAY))
                .flatMap(List::stream)
                .toList();
    }

    @Override
    public void finish(Path file) {
        if (format == ListFormat.TABLE) {
            printMeans();
        }
        if (reference.isPresent() && withoutReference > 0 && printed == 0) {
            throw LifetimeCommand.lacks("--reference", file, reference.get());
        } else if (reference.isPresent() && withoutReference > 0) {
            LOG.warn(
                    "{} injections were left out, because they have no lasting line of {}.",
                    withoutReference,
                    reference.get().words());
        } else if (printed == 0) {
            LOG.warn("No track has four frames with power and power_sigma.");
        }
    }
}
