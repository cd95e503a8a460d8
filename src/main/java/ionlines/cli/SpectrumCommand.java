package ionlines.cli;

import ionlines.analysis.Failures;
import ionlines.analysis.ReadySpectrum;
import ionlines.baseline.Polyline;
import ionlines.model.Flag;
import ionlines.model.LineList;
import ionlines.output.ListFormat;
import ionlines.recording.StoredSpectrum;
import ionlines.recording.formats.Spectra;
import ionlines.setup.SpectrumPlanner;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Analyses a ready-made spectrum. */
@Command(name = "spectrum", description = "Find the baseline, the denoised curve and the lines of a spectrum.")
final class SpectrumCommand implements Callable<Integer> {
    /** The analysis is empty if it failed. */
    private record Found(LineList list, Optional<ReadySpectrum> analysis) {}

    private final Console console;

    @Parameters(paramLabel = "FILE", description = "CSV with x and y in the first two columns, .npy or .npz.")
    Path file = Path.of("");

    @Option(names = "--format", paramLabel = "FORMAT", description = "table (default), jsonl, csv or none.")
    ListFormat format = ListFormat.TABLE;

    @Mixin
    DrawingOptions drawing = new DrawingOptions();

    @Mixin
    SettingsOptions settings = new SettingsOptions();

    SpectrumCommand(Console console) {
        this.console = console;
    }

    @Override
    public Integer call() {
        drawing.check(List.of(file));
        SpectrumPlanner planner = settings.setup().plan(SpectrumPlanner::new);
        try {
            examine(planner, Spectra.read(file, planner.readSettings(), planner.decibels()));
        } catch (OutOfMemoryError e) {
            throw Spectra.tooLarge(file);
        }
        return 0;
    }

    private void examine(SpectrumPlanner planner, StoredSpectrum stored) {
        Polyline spectrum = stored.points();
        Found found = Failures.attempt(
                () -> analysed(spectrum, planner),
                cause -> new Found(new Failures().failed(planner.emptyList(), cause), Optional.empty()));
        LineList list = stored.truncated() ? found.list().flagged(Flag.TRUNCATED) : found.list();
        console.print(format.header() + format.text(list));
        found.analysis().ifPresentOrElse(analysis -> draw(spectrum, analysis, list), drawing::lackSpectrum);
    }

    private Found analysed(Polyline spectrum, SpectrumPlanner planner) {
        ReadySpectrum analysis = planner.analysis(spectrum, file);
        LineList list = Failures.finite(planner.list(analysis));
        Logger log = LoggerFactory.getLogger(SpectrumCommand.class);
        log.info("{}", analysis.summary());
        analysis.warning().ifPresent(warning -> log.warn("{}", warning));
        return new Found(list, Optional.of(analysis));
    }

    private void draw(Polyline spectrum, ReadySpectrum analysis, LineList list) {
        drawing.writePlot(analysis::drawing, list);
        drawing.writeCurves(
                "x,y,baseline,denoised",
                () -> List.of(spectrum.x(), spectrum.y(), analysis.baseline(), analysis.denoised()));
    }
}
