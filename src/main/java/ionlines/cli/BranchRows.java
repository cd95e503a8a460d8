package ionlines.cli;

import ionlines.model.Line;
import ionlines.output.ListFormat;
import ionlines.tracks.Branch;
import ionlines.tracks.Injections;
import ionlines.tracks.WantedLine;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToLongFunction;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A row for a parent and its daughter, from all injections of a station. */
final class BranchRows implements LifetimeRows {
    private static final Logger LOG = LoggerFactory.getLogger(BranchRows.class);
    private static final String PARTIAL = "partial_";

    /** The lines that were asked for. */
    record Wanted(WantedLine parent, WantedLine daughter, Optional<WantedLine> reference) {}

    private final Console console;
    private final ListFormat format;
    private final RateColumns rates;
    private final Wanted wanted;
    private final boolean response;
    private final Map<String, Branch> stations = new LinkedHashMap<>();

    BranchRows(Console console, ListFormat format, RateColumns rates, Wanted wanted, boolean response) {
        this.console = console;
        this.format = format;
        this.rates = rates;
        this.wanted = wanted;
        this.response = response;
    }

    @Override
    public Injections.Listener listener(String station) {
        return stations.computeIfAbsent(
                station, name -> new Branch(wanted.parent(), wanted.daughter(), wanted.reference(), response));
    }

    @Override
    public long bytes() {
        return sum(Branch::bytes);
    }

    private long sum(ToLongFunction<Branch> count) {
        return stations.values().stream().mapToLong(count).sum();
    }

    @Override
    public void finish(Path file) {
        long parents = sum(Branch::withParent);
        if (parents == 0) {
            throw LifetimeCommand.lacks("--parent", file, wanted.parent());
        }
        if (wanted.reference().isPresent() && sum(Branch::withReference) == 0) {
            throw LifetimeCommand.lacks("--reference", file, wanted.reference().get());
        }
        Map<String, Branch.Result> results = new LinkedHashMap<>();
        stations.forEach((station, branch) -> branch.result().ifPresent(result -> results.put(station, result)));
        if (results.isEmpty()) {
            throw LifetimeCommand.lacks("--daughter", file, wanted.daughter());
        }
        long used =
                results.values().stream().mapToLong(Branch.Result::injections).sum();
        if (used < parents) {
            LOG.warn(
                    "{} of {} injections were left out, because they do not show the daughter in four frames."
                            + " If it was too weak there, the branch comes out too high; make the frames longer.",
                    parents - used,
                    parents);
        }
        List<String> columns = new ArrayList<>(List.of("station", "ion", "harmonic", "frequency_hz"));
        columns.addAll(List.of("daughter_ion", "daughter_harmonic", "daughter_frequency_hz", "injections", "frames"));
        columns.addAll(rates.names("", RateColumns.DECAY));
        columns.addAll(rates.names(PARTIAL, RateColumns.DECAY));
        RateColumns.print(
                console, format, columns, results.entrySet().stream().map(own -> row(own.getKey(), own.getValue())));
    }

    private Map<String, Object> row(String station, Branch.Result result) {
        Map<String, Object> row = new LinkedHashMap<>();
        row.put("station", station);
        RateColumns.putLine(row, "", result.parent());
        RateColumns.putLine(row, "daughter_", result.daughter());
        row.put("injections", result.injections());
        row.put("frames", result.frames());
        Line.Measured total = result.fit().totalPerS();
        Line.Measured partial = result.fit().partialPerS();
        rates.putDecay(row, "", total.value(), total.sigma(), RateColumns.HALF_LIFE_SIGMAS);
        rates.putDecay(row, PARTIAL, partial.value(), partial.sigma(), RateColumns.HALF_LIFE_SIGMAS);
        return row;
    }
}
