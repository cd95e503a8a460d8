package ionlines.cli;

import ionlines.model.InputException;
import ionlines.model.Line;
import ionlines.output.ListFormat;
import ionlines.output.Rows;
import ionlines.setup.keys.TrackKeys;
import ionlines.tracks.Injection;
import ionlines.tracks.Injections;
import ionlines.tracks.Lifetimes;
import ionlines.tracks.Series;
import ionlines.tracks.SingleDecays;
import ionlines.tracks.Tracker;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Fits the decay of tracks. */
@Command(name = "lifetime", description = "Fit a decay constant to each track's areas, for each injection.")
final class LifetimeCommand implements Callable<Integer> {
    private static final int MAX_STATIONS = 1000;
    private static final List<String> TRACK =
            List.of("station", "injection_s", "track", "ion", "harmonic", "frequency_hz", "from_s", "to_s", "frames");
    private static final List<String> DECAY =
            List.of("decay_per_s", "decay_sigma_per_s", "half_life_s", "half_life_sigma_s");
    private static final List<String> ORIGIN = List.of("injection", "time", "file", "reference_track");
    private static final List<String> SPECIES = List.of(
            "station", "ion", "harmonic", "frequency_hz", "injections", "ions", "decays", "left_out", "watched_s");

    private final Console console;
    private long fits;
    private long withoutReference;

    @Mixin
    ListsArgument lists = new ListsArgument();

    @Option(names = "--format", paramLabel = "FORMAT", description = "table (default), jsonl, csv or none.")
    ListFormat format = ListFormat.TABLE;

    @Option(names = "--gamma", paramLabel = "GAMMA", description = "The ions' Lorentz factor, for figures at rest.")
    @Nullable
    Double gamma;

    @Option(
            names = "--reference",
            paramLabel = "ION|HZ",
            description =
                    "A stable ion, by name or by its line's frequency. Areas are divided by its own, which cancels losses and changes of gain.")
    @Nullable
    String reference;

    @Option(
            names = "--single-ions",
            description = "Take each line for one ion, and fit the decay times of all injections together.")
    boolean singleIons;

    @Option(names = "--no-response", description = "Do not divide the area of a line that moves by the noise under it.")
    boolean noResponse;

    @Mixin
    SettingsOptions settings = new SettingsOptions();

    LifetimeCommand(Console console) {
        this.console = console;
    }

    @Override
    public Integer call() {
        if (gamma != null && !(gamma >= 1 && gamma <= 1e6)) {
            throw new InputException("--gamma: " + gamma + " is not a Lorentz factor; give 1 or more");
        }
        if (singleIons && reference != null) {
            throw new InputException(
                    "--reference: single ions are counted, and not weighed against another line; leave it out");
        }
        Tracker.Settings tracking = settings.setup().plan(TrackKeys::settings);
        List<String> columns = new ArrayList<>(singleIons ? SPECIES : TRACK);
        columns.addAll(DECAY);
        DECAY.stream().filter(name -> gamma != null).forEach(name -> columns.add("rest_" + name));
        columns.addAll(singleIons ? List.of() : ORIGIN);
        Rows rows = new Rows(format, columns);
        Consumer<Map<String, Object>> printer =
                row -> console.print((fits++ == 0 ? rows.header() : "") + rows.text(row));
        Map<String, SingleDecays> decays = new LinkedHashMap<>();
        read(
                tracking,
                station -> singleIons
                        ? decays.computeIfAbsent(station, name -> new SingleDecays(tracking))
                        : injection -> fitted(injection).forEach(result -> printer.accept(row(injection, result))));
        if (decays.values().stream().anyMatch(SingleDecays::isFull)) {
            throw new InputException(lists.file + ": over a million tracks; export a shorter range");
        }
        decays.forEach((station, own) -> own.results().forEach(result -> printer.accept(row(station, result))));
        report();
        return 0;
    }

    private void read(Tracker.Settings tracking, Function<String, Injections.Listener> listeners) {
        Map<String, Injections> stations = new LinkedHashMap<>();
        lists.read(console, stored -> {
            Injections own = stations.computeIfAbsent(
                    stored.list().station(), name -> new Injections(tracking, listeners.apply(name)));
            if (!own.add(stored.list()) || stations.size() > MAX_STATIONS) {
                throw new InputException(lists.file
                        + ": over two million lines in one injection, or a thousand stations; export a shorter range");
            }
        });
        stations.values().forEach(Injections::finish);
    }

    private void report() {
        Logger log = LoggerFactory.getLogger(LifetimeCommand.class);
        if (withoutReference > 0 && fits == 0) {
            throw new InputException(
                    "--reference: " + lists.file + " has no lasting line of " + reference
                            + "; give an ion as the lists name it, or the frequency at which its line begins, such as 245.003MHz");
        } else if (withoutReference > 0) {
            log.warn(
                    "{} injections were left out, because they have no lasting line of {}.",
                    withoutReference,
                    reference);
        } else if (fits == 0) {
            log.warn(
                    singleIons
                            ? "No ion was watched for long enough."
                            : "No track has four frames with power and power_sigma.");
        }
    }

    private List<Lifetimes.Result> fitted(Injection injection) {
        Lifetimes lifetimes = new Lifetimes(!noResponse);
        String wanted = reference;
        if (wanted == null) {
            return lifetimes.of(injection);
        }
        Optional<Series> stable = Lifetimes.named(injection, wanted)
                .or(() -> TrackKeys.hertz(wanted).flatMap(hertz -> Lifetimes.near(injection, hertz)));
        withoutReference += stable.isEmpty() ? 1 : 0;
        return stable.map(series -> lifetimes.of(injection, series)).orElse(List.of());
    }

    private Map<String, Object> row(Injection injection, Lifetimes.Result result) {
        Map<String, Object> row = new LinkedHashMap<>();
        row.put("station", injection.first().station());
        injection.triggerS().ifPresent(seconds -> row.put("injection_s", Rows.number(seconds, 10)));
        row.put("track", result.series().track());
        putLine(row, result.series().line());
        row.put("from_s", Rows.number(result.series().fromS(), 10));
        row.put("to_s", Rows.number(result.series().toS(), 10));
        row.put("frames", result.fit().frames());
        putDecay(row, result.fit().decayPerS(), result.fit().sigmaPerS());
        row.put("injection", injection.number());
        injection.first().time().ifPresent(time -> row.put("time", time.toString()));
        injection.first().file().ifPresent(file -> row.put("file", file));
        result.reference().ifPresent(stable -> row.put("reference_track", stable.track()));
        return row;
    }

    private Map<String, Object> row(String station, SingleDecays.Result result) {
        Map<String, Object> row = new LinkedHashMap<>();
        row.put("station", station);
        putLine(row, result.line());
        row.put("injections", result.injections());
        row.put("ions", result.ions());
        row.put("decays", result.decays());
        row.put("left_out", result.fading());
        row.put("watched_s", Rows.number(result.watchedS(), 6));
        putDecay(row, result.decayPerS(), result.sigmaPerS());
        return row;
    }

    private static void putLine(Map<String, Object> row, Line line) {
        line.identity()
                .ifPresent(identity -> identity.ion().ifPresent(ion -> {
                    row.put("ion", ion);
                    row.put("harmonic", identity.harmonic());
                }));
        row.put("frequency_hz", Rows.measured(line.frequencyHz(), line.frequencySigmaHz()));
    }

    private void putDecay(Map<String, Object> row, double decayPerS, double sigmaPerS) {
        putRate(row, "", decayPerS, sigmaPerS);
        if (gamma != null) {
            putRate(row, "rest_", gamma * decayPerS, gamma * sigmaPerS);
        }
    }

    private static void putRate(Map<String, Object> row, String prefix, double decayPerS, double sigmaPerS) {
        row.put(prefix + "decay_per_s", Rows.measured(decayPerS, sigmaPerS));
        row.put(prefix + "decay_sigma_per_s", Rows.number(sigmaPerS, 3));
        // The inverse of a rate that could be zero has no error.
        if (decayPerS > 3 * sigmaPerS) {
            double halfLifeS = Math.log(2) / decayPerS;
            row.put(prefix + "half_life_s", Rows.measured(halfLifeS, halfLifeS * sigmaPerS / decayPerS));
            row.put(prefix + "half_life_sigma_s", Rows.number(halfLifeS * sigmaPerS / decayPerS, 3));
        }
    }
}
