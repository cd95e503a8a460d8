package ionlines.cli;

import ionlines.model.InputException;
import ionlines.model.Line;
import ionlines.output.ListFormat;
import ionlines.output.Rows;
import ionlines.setup.keys.TrackKeys;
import ionlines.tracks.DecayFit;
import ionlines.tracks.Lifetimes;
import ionlines.tracks.Tracker;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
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

    private final Console console;
    private long fits;

    @Mixin
    ListsArgument lists = new ListsArgument();

    @Option(names = "--format", paramLabel = "FORMAT", description = "table (default), jsonl, csv or none.")
    ListFormat format = ListFormat.TABLE;

    @Option(names = "--gamma", paramLabel = "GAMMA", description = "The ions' Lorentz factor, for figures at rest.")
    @Nullable
    Double gamma;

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
        Tracker.Settings tracking = settings.setup().plan(TrackKeys::settings);
        List<String> columns = new ArrayList<>(TRACK);
        columns.addAll(DECAY);
        DECAY.stream().filter(name -> gamma != null).forEach(name -> columns.add("rest_" + name));
        Rows rows = new Rows(format, columns);
        Consumer<Lifetimes.Result> printer =
                result -> console.print((fits++ == 0 ? rows.header() : "") + rows.text(row(result)));
        Map<String, Lifetimes> stations = new LinkedHashMap<>();
        lists.read(console, stored -> {
            Lifetimes own = stations.computeIfAbsent(stored.list().station(), name -> new Lifetimes(tracking, printer));
            if (!own.add(stored.list()) || stations.size() > MAX_STATIONS) {
                throw new InputException(lists.file
                        + ": over two million lines in one injection, or a thousand stations; export a shorter range");
            }
        });
        stations.values().forEach(Lifetimes::finish);
        if (fits == 0) {
            LoggerFactory.getLogger(LifetimeCommand.class).warn("No track has four frames with power and power_sigma.");
        }
        return 0;
    }

    private Map<String, Object> row(Lifetimes.Result result) {
        Map<String, Object> row = new LinkedHashMap<>();
        Line line = result.line();
        row.put("station", result.station());
        result.injectionS().ifPresent(seconds -> row.put("injection_s", Rows.number(seconds, 10)));
        row.put("track", line.track().orElseThrow());
        line.identity().ifPresent(identity -> {
            row.put("ion", identity.ion().orElseThrow());
            row.put("harmonic", identity.harmonic());
        });
        row.put("frequency_hz", Rows.measured(line.frequencyHz(), line.frequencySigmaHz()));
        row.put("from_s", Rows.number(result.fromS(), 10));
        row.put("to_s", Rows.number(result.toS(), 10));
        row.put("frames", result.fit().frames());
        putDecay(row, "", result.fit(), 1);
        if (gamma != null) {
            putDecay(row, "rest_", result.fit(), gamma);
        }
        return row;
    }

    private static void putDecay(Map<String, Object> row, String prefix, DecayFit fit, double factor) {
        double decayPerS = factor * fit.decayPerS();
        double sigmaPerS = factor * fit.sigmaPerS();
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
