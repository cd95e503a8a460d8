package ionlines.station;

import ionlines.analysis.AnalysisSettings;
import ionlines.analysis.MassScale;
import ionlines.config.Configuration;
import ionlines.model.InputException;
import ionlines.model.LineList;
import ionlines.model.SampleSource;
import ionlines.recording.ReadSettings;
import ionlines.recording.runs.Folder;
import ionlines.recording.runs.Run;
import ionlines.tracks.Tracker;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Fits the analysis to each source, and puts stations together. Each method throws all problems that it finds. */
final class StationBuilder {
    private final Configuration config;
    private @Nullable UnaryOperator<LineList> naming;

    StationBuilder(Configuration config) {
        this.config = config;
    }

    Map<String, String> derived() {
        if (Sources.type(config).equals("directory")) {
            stations(InputStream.nullInputStream()).close();
            return Map.of(
                    "source", "the files that appear in " + config.get(Keys.SOURCE_PATH) + ", which set the rates");
        }
        try (Station station =
                configuredPlans(InputStream.nullInputStream()).get(0).get()) {
            return station.derived();
        }
    }

    List<Supplier<Station>> configuredPlans(InputStream stdin) {
        Sinks.check(config);
        if (!Sources.type(config).equals("file")) {
            return List.of(() -> station(
                    Sources.configured(config, stdin), Sources.name(config), ShotPlanner.hasTriggers(config), true));
        }
        config.require(Keys.SOURCE_PATH, "for source.type = file");
        if (config.find(Keys.SOURCE_PATH).isEmpty()) {
            config.throwProblems();
        }
        return plans(List.of(config.get(Keys.SOURCE_PATH)), stdin, true);
    }

    Stations stations(InputStream stdin) {
        if (!Sources.type(config).equals("directory")) {
            return Stations.of(configuredPlans(stdin));
        }
        Sinks.check(config);
        Optional<Folder.Settings> folder = Sources.folder(config);
        naming();
        ShotPlanner.massScale(config);
        config.throwProblems();
        return new FolderStations(
                folder.orElseThrow(), leg -> station(Optional.of(leg.source()), leg.name(), false, true));
    }

    List<Supplier<Station>> plans(List<Path> paths, InputStream stdin, boolean snapshots) {
        Predicate<Path> piped = path -> path.toString().equals("-") || Sources.isPipe(path);
        List<Supplier<Station>> plans = new ArrayList<>();
        for (int from = 0; from < paths.size(); ) {
            Path first = paths.get(from);
            List<Path> files =
                    paths.stream().skip(from).takeWhile(piped.negate()).toList();
            if (first.toString().equals("-")) {
                plans.add(
                        () -> station(Sources.standardInput(config, stdin), Sources.STANDARD_INPUT, false, snapshots));
            } else if (files.isEmpty()) {
                plans.add(() -> station(Sources.namedPipe(config, first), first.toString(), false, snapshots));
            } else {
                for (Run run : runs(files, Sources.readSettings(config))) {
                    plans.add(() -> station(Sources.opened(config, run::open), run.name(), false, snapshots));
                }
            }
            from += Math.max(1, files.size());
        }
        return plans;
    }

    List<Run> runs(List<Path> files, ReadSettings settings) {
        Optional<List<Run>> runs = Sources.runs(config, files, settings);
        if (runs.isEmpty()) {
            config.throwProblems();
        }
        return runs.orElseThrow();
    }

    AnalysisSettings plan(SampleSource source, String sourceName, boolean triggers, long ringBytes) {
        return Mode.of(config) == Mode.SCHOTTKY
                ? new SchottkyPlanner(config, source.info()).plan(sourceName, source.pieces(), ringBytes)
                : new ShotPlanner(config, source.info()).plan(sourceName, triggers, source.pieces(), ringBytes);
    }

    Station station(Optional<SampleSource> source, String sourceName, boolean triggers, boolean snapshots) {
        UnaryOperator<LineList> labeller = labeller();
        Optional<Station> station = source.map(opened -> {
            RingSize ring = RingSize.of(opened, config.get(Keys.BUFFER));
            AnalysisSettings settings = plan(opened, sourceName, triggers, ring.bytes());
            return new Station(
                    config.get(Keys.STATION_NAME),
                    sourceName,
                    opened,
                    settings,
                    labeller,
                    ring,
                    Helpers.count(config, settings, ring.bytes()));
        });
        station.filter(planned -> snapshots).ifPresent(planned -> planned.planSnapshots(config));
        try {
            config.throwProblems();
        } catch (InputException e) {
            source.ifPresent(SampleSource::close);
            throw e;
        }
        return station.orElseThrow();
    }

    /** The mass tables are read once, however many streams there are. */
    private UnaryOperator<LineList> naming() {
        if (naming == null) {
            naming = Mode.of(config) == Mode.SCHOTTKY
                    ? Physics.naming(Physics.identifier(config))
                    : UnaryOperator.identity();
        }
        return naming;
    }

    private UnaryOperator<LineList> labeller() {
        Optional<MassScale> masses = ShotPlanner.massScale(config);
        UnaryOperator<LineList> weighing =
                list -> masses.map(scale -> list.with(scale.applied(list.lines()), list.events()))
                        .orElse(list);
        if (Mode.of(config) != Mode.SCHOTTKY) {
            return weighing;
        }
        UnaryOperator<LineList> names = naming();
        Tracker tracker = new Tracker(Physics.tracking(config));
        return list -> tracker.follow(names.apply(weighing.apply(list)));
    }
}
