package ionlines.cli;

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
            examine(planner, Spectra.read(file, planner.readSettings()));
        } catch (OutOfMemoryError e) {
            throw Spectra.tooLarge(file);
        }
        return 0;
    }

    private void examine(SpectrumPlanner planner, StoredSpectrum stored) {
        Polyline spectrum = stored.points();
        ReadySpectrum found = planner.analysis(spectrum, file);
        LineList list = stored.truncated() ? planner.list(found).flagged(Flag.TRUNCATED) : planner.list(found);
        Logger log = LoggerFactory.getLogger(SpectrumCommand.class);
        log.info("{}", found.summary());
        found.warning().ifPresent(warning -> log.warn("{}", warning));
        console.print(format.header() + format.text(list));
        drawing.writePlot(found::drawing, list);
        drawing.writeCurves(
                "x,y,baseline,denoised", () -> List.of(spectrum.x(), spectrum.y(), found.baseline(), found.denoised()));
    }
}
