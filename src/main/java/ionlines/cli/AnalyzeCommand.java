package ionlines.cli;

import ionlines.model.LineList;
import ionlines.model.Spectrum;
import ionlines.output.ListFormat;
import ionlines.pipeline.Pipeline;
import ionlines.report.Report;
import ionlines.setup.Setup;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Analyses recordings. */
@Command(name = "analyze", description = "Find the lines in recordings, as fast as it goes.")
final class AnalyzeCommand implements Callable<Integer> {
    private record Frame(LineList list, Spectrum spectrum) {}

    private final Console console;
    private @Nullable Frame toPlot;

    @Parameters(
            paramLabel = "FILE",
            arity = "1..*",
            description = "Recordings in any known format, or folders of them; - for standard input.")
    List<Path> files = new ArrayList<>();

    @Option(names = "--format", paramLabel = "FORMAT", description = "table (default), jsonl, csv or none.")
    ListFormat format = ListFormat.TABLE;

    @Mixin
    DrawingOptions drawing = new DrawingOptions();

    @Mixin
    ReportOption page = new ReportOption();

    @Mixin
    SettingsOptions settings = new SettingsOptions();

    AnalyzeCommand(Console console) {
        this.console = console;
    }

    @Override
    public Integer call() {
        drawing.check(files);
        Optional<Report> report = page.begin(files);
        Setup setup = settings.setup();
        long seq = 0;
        for (Supplier<Pipeline> plan : setup.pipelines(files, console.in())) {
            try (Pipeline pipeline = plan.get();
                    ProgressBar bar = new ProgressBar(console, System::nanoTime)) {
                console.print(seq == 0 ? format.header() : "");
                if (report.isPresent()) {
                    ReportListener reporting = new ReportListener(report.get(), pipeline, listener(bar));
                    seq = pipeline.run(seq, reporting);
                    reporting.finish();
                } else {
                    seq = pipeline.run(seq, listener(bar));
                }
            }
        }
        report.ifPresent(made -> page.write(made, setup));
        draw();
        return 0;
    }

    private Pipeline.Listener listener(ProgressBar bar) {
        return new Pipeline.Listener() {
            @Override
            public void list(LineList list, Optional<Spectrum> spectrum) {
                bar.clear();
                console.print(format.text(list));
                if (drawing.wanted() && toPlot == null && spectrum.isPresent()) {
                    toPlot = new Frame(list, spectrum.get());
                }
            }

            @Override
            public void progress(double share) {
                bar.show(share);
            }
        };
    }

    private void draw() {
        if (toPlot == null) {
            drawing.lackSpectrum();
        } else {
            drawing.write(toPlot.spectrum(), toPlot.list());
        }
    }
}
