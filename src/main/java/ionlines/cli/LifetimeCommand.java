package ionlines.cli;

import ionlines.model.InputException;
import ionlines.output.ListFormat;
import ionlines.setup.keys.TrackKeys;
import ionlines.tracks.Injections;
import ionlines.tracks.Lifetimes;
import ionlines.tracks.Tracker;
import ionlines.tracks.WantedLine;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Measures decay constants from stored lists. */
@Command(
        name = "lifetime",
        description = "Fit decay constants: to each track's areas, by counting ions, or to a parent and its daughter.")
final class LifetimeCommand implements Callable<Integer> {
    private static final int MAX_STATIONS = 1000;

    private final Console console;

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
            description = "Count the ions in each line from its steps, and fit the decays of all injections together.")
    boolean singleIons;

    @Option(names = "--decays", description = "With --single-ions, print a row for each decay, with its time.")
    boolean eachDecay;

    @Option(
            names = "--plot",
            paramLabel = "OUT.svg",
            description = "With --single-ions, draw one injection's power with its staircase.")
    @Nullable
    Path plot;

    @Option(
            names = "--injection",
            paramLabel = "N",
            description = "The injection to draw; by default that with the most decays.")
    @Nullable
    Long injection;

    @Option(
            names = "--parent",
            paramLabel = "ION|HZ",
            description = "Fit this ion and its --daughter, from all injections together.")
    @Nullable
    String parent;

    @Option(
            names = "--daughter",
            paramLabel = "ION|HZ",
            description = "The ion that one branch of the parent's decay leaves in the ring.")
    @Nullable
    String daughter;

    @Option(names = "--no-response", description = "Do not divide any area by the noise under it.")
    boolean noResponse;

    @Mixin
    SettingsOptions settings = new SettingsOptions();

    LifetimeCommand(Console console) {
        this.console = console;
    }

    @Override
    public Integer call() {
        check();
        Tracker.Settings tracking = settings.setup().plan(TrackKeys::settings);
        LifetimeRows rows = rows();
        Map<String, Injections> stations = new LinkedHashMap<>();
        lists.read(console, stored -> {
            Injections own = stations.computeIfAbsent(
                    stored.list().station(), name -> new Injections(tracking, rows.listener(name)));
            if (!own.add(stored.list()) || stations.size() > MAX_STATIONS) {
                throw new InputException(lists.file
                        + ": over two million lines in one injection, or a thousand stations; export a shorter range");
            }
            if (rows.bytes() > Runtime.getRuntime().maxMemory() / 3) {
                throw new InputException(
                        lists.file
                                + ": its tracks take over a third of the memory; export a shorter range, or raise -Xmx in JAVA_OPTS");
            }
        });
        stations.values().forEach(Injections::finish);
        rows.finish(lists.file);
        return 0;
    }

    private void check() {
        refuseIf(
                gamma != null && !(gamma >= 1 && gamma <= 1e6),
                "--gamma: " + gamma + " is not a Lorentz factor; give 1 or more");
        refuseIf(
                singleIons && reference != null,
                "--reference: single ions are counted, and not weighed against another line; leave it out");
        refuseIf((parent == null) != (daughter == null), "--parent and --daughter go together; give both");
        refuseIf(parent != null && parent.equals(daughter), "--daughter: is the same as --parent; give the other line");
        refuseIf(
                singleIons && parent != null,
                "--parent: compares the areas of many ions; leave it out, and --single-ions gives daughters a row of their own");
        refuseIf(
                !singleIons && (eachDecay || plot != null), "--decays and --plot show counted ions; add --single-ions");
        refuseIf(injection != null && plot == null, "--injection: chooses what is drawn; add --plot");
        DrawingOptions.check(plot, "--plot", ".svg", List.of(lists.file));
    }

    private static void refuseIf(boolean wrong, String message) {
        if (wrong) {
            throw new InputException(message);
        }
    }

    private LifetimeRows rows() {
        RateColumns rates = new RateColumns(Optional.ofNullable(gamma));
        Optional<WantedLine> stable = Optional.ofNullable(reference).map(LifetimeCommand::wanted);
        if (parent != null && daughter != null) {
            return new BranchRows(
                    console,
                    format,
                    rates,
                    new BranchRows.Wanted(wanted(parent), wanted(daughter), stable),
                    !noResponse);
        }
        return singleIons
                ? new CountRows(
                        console,
                        format,
                        rates,
                        !noResponse,
                        new CountRows.Shown(eachDecay, Optional.ofNullable(plot), Optional.ofNullable(injection)))
                : new TrackRows(console, format, rates, new Lifetimes(!noResponse), stable);
    }

    private static WantedLine wanted(String words) {
        return new WantedLine(words, TrackKeys.hertz(words));
    }

    static InputException lacks(String option, Path file, WantedLine line) {
        return new InputException(option + ": " + file + " has no lasting line of " + line.words()
                + "; give an ion as the lists name it, or the frequency at which its line begins, such as 245.003MHz");
    }
}
