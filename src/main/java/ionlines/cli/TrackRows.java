package ionlines.cli;

import ionlines.output.ListFormat;
import ionlines.output.Rows;
import ionlines.tracks.Injection;
import ionlines.tracks.Injections;
import ionlines.tracks.Lifetimes;
import ionlines.tracks.MeanDecay;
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
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A row for each track and injection, with the mean of its species over the injections. */
final class TrackRows implements LifetimeRows {
    private static final Logger LOG = LoggerFactory.getLogger(TrackRows.class);
    private static final List<String> LINE = List.of("ion", "harmonic", "frequency_hz");
    private static final String MEAN = "mean_";

    /** Rows wait for their means. So many are printed at a time, and the means then begin anew. */
    private static final int MAX_WAITING = 50_000;

    private record Waiting(String station, MeanDecay.Fitted fitted, Map<String, Object> row) {}

    private final Console console;
    private final ListFormat format;
    private final RateColumns rates;
    private final Lifetimes lifetimes;
    private final Optional<WantedLine> reference;
    private final List<Waiting> waiting = new ArrayList<>();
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
    }

    @Override
    public Injections.Listener listener(String station) {
        return injection -> {
            fitted(injection)
                    .forEach(result -> waiting.add(
                            new Waiting(station, new MeanDecay.Fitted(injection, result), row(injection, result))));
            if (waiting.size() >= MAX_WAITING) {
                print();
            }
        };
    }

    private List<Lifetimes.Result> fitted(Injection injection) {
        if (reference.isEmpty() || injection.tracks().isEmpty()) {
            return lifetimes.of(injection);
        }
        Optional<Series> stable = reference.get().stableIn(injection);
        withoutReference += stable.isEmpty() ? 1 : 0;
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

    private void print() {
        Map<MeanDecay.Fitted, MeanDecay> means = new HashMap<>();
        waiting.stream()
                .collect(Collectors.groupingBy(
                        Waiting::station, Collectors.mapping(Waiting::fitted, Collectors.toList())))
                .values()
                .forEach(own -> means.putAll(MeanDecay.bySpecies(own)));
        List<String> columns = new ArrayList<>(List.of("station", "injection_s", "track"));
        columns.addAll(LINE);
        columns.addAll(List.of("from_s", "to_s", "frames"));
        columns.addAll(rates.names("", RateColumns.DECAY));
        columns.addAll(List.of("injection", "time", "file", "reference_track"));
        // A table is wide enough already, so it gets a second one.
        boolean apart = format == ListFormat.TABLE;
        Rows rows = new Rows(format, apart ? columns : withMeans(columns));
        Map<MeanDecay, Map<String, Object>> species = new LinkedHashMap<>();
        for (Waiting each : waiting) {
            MeanDecay mean = Objects.requireNonNull(means.get(each.fitted()));
            each.row().put(MEAN + "injections", mean.injections());
            rates.putDecay(each.row(), MEAN, mean.decayPerS(), mean.sigmaPerS(), RateColumns.HALF_LIFE_SIGMAS);
            console.print((printed++ == 0 ? rows.header() : "") + rows.text(each.row()));
            if (apart && mean.injections() > 1) {
                species.putIfAbsent(mean, each.row());
            }
        }
        console.print(species.isEmpty() ? "" : "\n");
        List<String> named = Stream.concat(Stream.of("station"), LINE.stream()).toList();
        RateColumns.print(console, format, withMeans(named), species.values().stream());
        waiting.clear();
    }

    private List<String> withMeans(List<String> columns) {
        return Stream.of(columns, List.of(MEAN + "injections"), rates.names(MEAN, RateColumns.DECAY))
                .flatMap(List::stream)
                .toList();
    }

    @Override
    public void finish(Path file) {
        print();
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
