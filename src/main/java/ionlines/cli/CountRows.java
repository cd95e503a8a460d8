package ionlines.cli;

import ionlines.counting.Decays;
import ionlines.counting.Staircase;
import ionlines.model.Identity;
import ionlines.model.InputException;
import ionlines.model.Line;
import ionlines.output.ListFormat;
import ionlines.output.Rows;
import ionlines.output.StaircasePlot;
import ionlines.tracks.CountedSpecies;
import ionlines.tracks.Injections;
import ionlines.tracks.SingleDecays;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A row for each species whose ions are counted, or for each of their decays, and a plot of one injection. */
final class CountRows implements LifetimeRows {
    private static final Logger LOG = LoggerFactory.getLogger(CountRows.class);
    private static final List<String> LINE = List.of("station", "ion", "harmonic", "frequency_hz");
    private static final List<String> COUNTS = List.of("injections", "ions", "decays", "left_out", "watched_s");
    private static final List<String> INTERVAL = List.of("half_life_low_s", "half_life_high_s");
    private static final List<String> STEP =
            List.of("injection", "time", "file", "at_s", "at_sigma_s", "since_injection_s", "ions_left");

    /** The log names no more species than this. */
    private static final int MAX_NAMED = 10;

    /**
     * What is shown.
     *
     * @param injection the one to plot; empty for that with the most decays
     */
    record Shown(boolean eachDecay, Optional<Path> plot, Optional<Long> injection) {}

    private record Found(String station, CountedSpecies species) {}

    private final Console console;
    private final ListFormat format;
    private final RateColumns rates;
    private final boolean response;
    private final Shown shown;
    private final Map<String, SingleDecays> stations = new LinkedHashMap<>();

    CountRows(Console console, ListFormat format, RateColumns rates, boolean response, Shown shown) {
        this.console = console;
        this.format = format;
        this.rates = rates;
        this.response = response;
        this.shown = shown;
    }

    @Override
    public Injections.Listener listener(String station) {
        return stations.computeIfAbsent(station, name -> new SingleDecays(response));
    }

    @Override
    public long bytes() {
        return stations.values().stream().mapToLong(SingleDecays::bytes).sum();
    }

    @Override
    public void finish(Path file) {
        List<Found> found = new ArrayList<>();
        stations.forEach((station, own) -> own.results().forEach(species -> found.add(new Found(station, species))));
        if (shown.eachDecay()) {
            RateColumns.print(
                    console, format, joined(LINE, STEP), found.stream().flatMap(CountRows::decayRows));
        } else {
            List<String> columns =
                    joined(joined(LINE, COUNTS), joined(rates.names("", RateColumns.DECAY), rates.names("", INTERVAL)));
            RateColumns.print(
                    console,
                    format,
                    joined(columns, List.of("method")),
                    found.stream().map(this::row));
        }
        if (found.isEmpty()) {
            LOG.warn("No ion was watched for long enough.");
        }
        found.stream()
                .map(Found::species)
                .filter(species -> species.area().isPresent())
                .limit(MAX_NAMED)
                .forEach(species -> LOG.warn(
                        "The steps of {} cannot be told apart, so its area was fitted. It has too many ions, or needs longer frames.",
                        name(species.line())));
        shown.plot().ifPresent(plot -> draw(plot, found));
    }

    private static List<String> joined(List<String> first, List<String> second) {
        return Stream.concat(first.stream(), second.stream()).toList();
    }

    private static String name(Line line) {
        return line.identity()
                .flatMap(Identity::ion)
                .orElseGet(() -> "the line at " + Math.round(line.frequencyHz()) + " Hz");
    }

    private static Map<String, Object> begun(Found found) {
        Map<String, Object> row = new LinkedHashMap<>();
        row.put("station", found.station());
        RateColumns.putLine(row, "", found.species().line());
        return row;
    }

    private Map<String, Object> row(Found found) {
        CountedSpecies species = found.species();
        Map<String, Object> row = begun(found);
        row.put("injections", species.injections());
        row.put("ions", species.decays().map(Decays::ions).orElse(0L));
        row.put("decays", species.decays().map(Decays::decays).orElse(0L));
        row.put("left_out", species.leftOut());
        row.put("watched_s", Rows.number(species.decays().map(Decays::watchedS).orElse(0.0), 6));
        species.decays().ifPresent(decays -> {
            rates.putDecay(row, "", decays.perS(), decays.sigmaPerS(), 0);
            putInterval(row, decays.lowPerS(), decays.highPerS());
        });
        species.area().ifPresent(mean -> {
            rates.putDecay(row, "", mean.decayPerS(), mean.sigmaPerS(), RateColumns.HALF_LIFE_SIGMAS);
            putInterval(row, mean.decayPerS() - mean.sigmaPerS(), Math.max(0, mean.decayPerS()) + mean.sigmaPerS());
        });
        row.put("method", species.decays().isPresent() ? "steps" : "area");
        return row;
    }

    private void putInterval(Map<String, Object> row, double lowPerS, double highPerS) {
        rates.factors("").forEach((prefix, factor) -> {
            row.put(prefix + INTERVAL.get(0), Rows.number(Math.log(2) / (factor * highPerS), 4));
            if (lowPerS > 0) {
                row.put(prefix + INTERVAL.get(1), Rows.number(Math.log(2) / (factor * lowPerS), 4));
            }
        });
    }

    private static Stream<Map<String, Object>> decayRows(Found found) {
        return found.species()
                .staircases()
                .flatMap(counted -> counted.staircase().steps().stream()
                        .filter(Staircase.Step::decay)
                        .map(step -> {
                            Map<String, Object> row = begun(found);
                            RateColumns.putOrigin(row, counted.injection());
                            row.put("at_s", Rows.measured(step.atS(), step.sigmaS()));
                            row.put("at_sigma_s", Rows.number(step.sigmaS(), 3));
                            row.put(
                                    "since_injection_s",
                                    Rows.measured(
                                            step.atS() - counted.injection().startS(), step.sigmaS()));
                            row.put("ions_left", step.ions());
                            return row;
                        }));
    }

    /** Draws the first station that has counted any ions. */
    private void draw(Path plot, List<Found> found) {
        List<Found> counted =
                found.stream().filter(own -> own.species().decays().isPresent()).toList();
        List<CountedSpecies> species = counted.stream()
                .filter(own -> own.station().equals(counted.get(0).station()))
                .map(Found::species)
                .toList();
        long number = shown.injection()
                .orElseGet(() -> species.stream()
                        .flatMap(CountedSpecies::staircases)
                        .max(Comparator.comparingLong(own -> own.staircase().decays()))
                        .map(own -> own.injection().number())
                        .orElse(1L));
        List<StaircasePlot.Course> courses = species.stream()
                .flatMap(own -> own.staircases()
                        .filter(each -> each.injection().number() == number)
                        .map(each -> new StaircasePlot.Course(
                                name(own.line()), each.injection().startS(), each.staircase())))
                .toList();
        if (courses.isEmpty()) {
            throw new InputException(plot + ": not drawn, because no ions were counted in injection " + number
                    + "; --decays shows which injections have some");
        }
        DrawingOptions.writePlot(plot, StaircasePlot.svg(courses, "Injection " + number));
    }
}
