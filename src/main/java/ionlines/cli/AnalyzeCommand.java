package ionlines.cli;

import ionlines.model.InputException;
import ionlines.model.LineList;
import ionlines.model.Spectrum;
import ionlines.output.ListFormat;
import ionlines.output.SpectrumPlot;
import ionlines.station.Setup;
import ionlines.station.Station;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.Callable;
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
            description = "TIQ, SigMF or headerless samples; - for standard input.")
    List<Path> files = new ArrayList<>();

    @Option(names = "--format", paramLabel = "FORMAT", description = "table (default), jsonl, csv or none.")
    ListFormat format = ListFormat.TABLE;

    @Option(
            names = "--plot",
            paramLabel = "OUT.svg",
            description = "Draw the first frame's spectrum, baseline and lines.")
    @Nullable
    Path plot;

    @Mixin
    SettingsOptions settings = new SettingsOptions();

    AnalyzeCommand(Console console) {
        this.console = console;
    }

    @Override
    public Integer call() {
        checkPlotPath();
        Setup setup = settings.setup();
        long seq = 0;
        for (List<Path> group : setup.groups(files)) {
            try (Station station = setup.station(group, console.in());
                    ProgressBar bar = new ProgressBar(console, System::nanoTime)) {
                console.print(seq == 0 ? format.header() : "");
                seq = station.run(seq, listener(bar));
            }
        }
        writePlot();
        return 0;
    }

    private Station.Listener listener(ProgressBar bar) {
        return new Station.Listener() {
            @Override
            public void list(LineList list, Optional<Spectrum> spectrum) {
                bar.clear();
                console.print(format.text(list));
                if (plot != null && toPlot == null && spectrum.isPresent()) {
                    toPlot = new Frame(list, spectrum.get());
                }
            }

            @Override
            public void progress(double share) {
                bar.show(share);
            }
        };
    }

    /** Done first, so that a slip neither overwrites a recording nor comes to light after an hour's work. */
    private void checkPlotPath() {
        if (plot == null) {
            return;
        }
        if (!plot.toString().toLowerCase(Locale.ROOT).endsWith(".svg")) {
            throw new InputException(plot + ": the plot is SVG; give --plot a name that ends in .svg");
        }
        Path folder = plot.toAbsolutePath().getParent();
        if (folder == null || !Files.isDirectory(folder)) {
            throw new InputException(plot + ": its folder does not exist; create it, or give --plot another path");
        }
    }

    private void writePlot() {
        if (plot == null) {
            return;
        }
        if (toPlot == null) {
            throw new InputException(plot + ": not drawn, because no frame had a spectrum; see the lists' flags");
        }
        try {
            Files.writeString(plot, SpectrumPlot.svg(toPlot.spectrum(), toPlot.list()));
        } catch (IOException e) {
            throw InputException.of(plot, "write", e);
        }
    }
}
