package ionlines.cli;

import ionlines.analysis.Failures;
import ionlines.model.InputException;
import ionlines.model.LineList;
import ionlines.output.ListFormat;
import ionlines.pipeline.RecordingStacker;
import ionlines.recording.FileNames;
import ionlines.recording.formats.numpy.NumpyArchive;
import ionlines.report.Report;
import ionlines.setup.Setup;
import ionlines.setup.StackPlanner;
import ionlines.stack.Stack;
import ionlines.stack.StackAnalysis;
import ionlines.stack.StackMerger;
import ionlines.stack.StackPart;
import ionlines.text.Words;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Sums injections, and merges saved sums. */
@Command(
        name = "stack",
        description = "Align injections on their lines, sum them by the time since injection, and find the lines of the"
                + " sum with their half-lives.")
final class StackCommand implements Callable<Integer> {
    private static final Logger LOG = LoggerFactory.getLogger(StackCommand.class);

    /** The analysis is empty if it failed. */
    private record Found(LineList list, Optional<StackAnalysis> analysis) {}

    private final Console console;

    @Parameters(
            paramLabel = "FILE",
            arity = "1..*",
            description = "Recordings, saved parts, or folders of them. Each file or trigger is an injection.")
    List<Path> paths = new ArrayList<>();

    @Option(names = "--format", paramLabel = "FORMAT", description = "table (default), jsonl, csv or none.")
    ListFormat format = ListFormat.TABLE;

    @Option(names = "--save", paramLabel = "PART.npz", description = "Save the sum, to be merged with others later.")
    @Nullable
    Path save;

    @Option(names = "--part", paramLabel = "K/N", description = "Stack only the Kth of N even shares of the files.")
    String part = "1/1";

    @Option(names = "--gamma", paramLabel = "G", description = "The Lorentz factor, for the decay at rest.")
    @Nullable
    String gamma;

    @Mixin
    DrawingOptions drawing = new DrawingOptions();

    @Mixin
    ReportOption page = new ReportOption();

    @Mixin
    SettingsOptions settings = new SettingsOptions();

    StackCommand(Console console) {
        this.console = console;
    }

    @Override
    public Integer call() throws InterruptedException {
        if (gamma != null) {
            settings.overrides.add("stack.gamma=" + gamma);
        }
        Setup setup = settings.setup();
        StackPlanner planner = setup.plan(config -> new StackPlanner(config, console.in()));
        List<Path> files = planner.files(paths);
        drawing.check(files);
        DrawingOptions.check(save, "--save", ".npz", files);
        Optional<Report> report = page.begin(paths);
        StackPart.Share share = share(files);
        StackMerger merged = merged(planner, files, share);
        Stack stack = merged.sum();
        if (save != null) {
            NumpyArchive.write(save, new StackPart(stack, share, merged.origin()).arrays());
        }
        LOG.info("{}", stack.summary());
        if (stack.injections() == 0 && save == null) {
            throw new InputException(paths.get(0) + ": no injection could be summed. " + stack.summary()
                    + " Look at one with analyze --report; source.skip passes over a kicker's pulse");
        }
        LineList bare = StackAnalysis.emptyList(stack, planner.station(), 0, 0);
        if (stack.injections() == 0) {
            console.print(format.header() + format.text(bare));
            return 0;
        }
        Found found = Failures.attempt(
                () -> analysed(stack, planner),
                cause -> new Found(new Failures().failed(bare, cause), Optional.empty()));
        console.print(format.header() + format.text(found.list()));
        found.analysis()
                .ifPresentOrElse(
                        analysis -> {
                            drawing.write(analysis.spectrum(), found.list());
                            report.ifPresent(empty -> page.write(filled(empty, stack, analysis, found.list()), setup));
                        },
                        drawing::lackSpectrum);
        return 0;
    }

    private static Found analysed(Stack stack, StackPlanner planner) {
        StackAnalysis analysis = new StackAnalysis(stack, planner.settings(stack.grid()));
        LineList list = planner.labeller().apply(analysis.list(planner.station(), 0, 0));
        return new Found(Failures.finite(list), Optional.of(analysis));
    }

    private static Report filled(Report report, Stack stack, StackAnalysis analysis, LineList list) {
        report.describe(Map.of("stack", stack.summary()));
        analysis.slices().forEach(slice -> report.addRow(slice.startS(), slice.endS(), slice.spectrum()));
        report.add(list);
        for (int line = 0; line < list.lines().size(); line++) {
            StackAnalysis.Course course = analysis.course(line);
            report.addCourse(line, course.timesS(), course.powers(), course.sigmas(), course.fitted());
        }
        return report;
    }

    private StackPart.Share share(List<Path> files) {
        String[] numbers = part.matches("[1-9]\\d{0,5}/[1-9]\\d{0,5}") ? part.split("/", -1) : new String[0];
        if (numbers.length == 0 || Integer.parseInt(numbers[0]) > Integer.parseInt(numbers[1])) {
            throw new InputException("--part " + Words.quoted(part) + ": write K/N, such as 3/8, with K from 1 to N");
        }
        // Without their folder, for the nodes of a cluster may know the folder by different paths.
        long listId = files.stream()
                .mapToLong(file -> String.valueOf(file.getFileName()).hashCode())
                .reduce(1, (hash, next) -> 1_000_003 * hash + next);
        return new StackPart.Share(Integer.parseInt(numbers[0]), Integer.parseInt(numbers[1]), listId);
    }

    private StackMerger merged(StackPlanner planner, List<Path> files, StackPart.Share share)
            throws InterruptedException {
        Map<Boolean, List<Path>> byKind = files.stream().collect(Collectors.partitioningBy(StackCommand::isPart));
        List<Path> parts = byKind.getOrDefault(true, List.of());
        List<Path> recordings = byKind.getOrDefault(false, List.of());
        if (!parts.isEmpty() && share.count() > 1) {
            throw new InputException(parts.get(0) + ": is a saved part, and --part shares out recordings only;"
                    + " save parts in a folder of their own");
        }
        StackMerger merger = new StackMerger(planner::settings);
        parts.forEach(file -> merger.add(file.toString(), load(file)));
        merger.refuseMissing();
        if (!recordings.isEmpty()) {
            try (ProgressBar bar = new ProgressBar(console, System::nanoTime)) {
                Stack stack = new RecordingStacker(planner).stack(recordings, share, bar::show);
                merger.add(
                        recordings.get(0) + (recordings.size() > 1 ? " and the other recordings" : ""),
                        new StackPart(
                                stack,
                                StackPart.Share.WHOLE,
                                Optional.of(recordings)
                                        .filter(all -> save != null || !parts.isEmpty())
                                        .map(planner::origin)));
            }
        }
        return merger;
    }

    private static boolean isPart(Path file) {
        return FileNames.ending(file).equals("npz") && NumpyArchive.mayHold(file, StackPart.VERSION_ARRAY);
    }

    private static StackPart load(Path file) {
        try {
            // The sum of the others, and then its analysis, need as much again.
            return StackPart.of(NumpyArchive.read(file, Runtime.getRuntime().maxMemory() / 3));
        } catch (IllegalArgumentException e) {
            throw new InputException(file + ": " + e.getMessage(), e);
        }
    }
}
