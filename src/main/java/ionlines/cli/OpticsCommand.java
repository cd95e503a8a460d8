package ionlines.cli;

import ionlines.masses.Optics;
import ionlines.masses.Survey;
import ionlines.model.InputException;
import ionlines.model.Line.Measured;
import ionlines.output.ListFormat;
import ionlines.output.Rows;
import ionlines.output.WidthPlot;
import ionlines.setup.IonPlanner;
import ionlines.text.Words;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Measures the ring's setting from stored lists. */
@Command(
        name = "optics",
        description = "Measure the ring's transition gamma and momentum spread, from the ions' widths.")
final class OpticsCommand implements Callable<Integer> {
    private static final List<String> COLUMNS = List.of(
            "transition_gamma",
            "transition_gamma_sigma",
            "momentum_spread",
            "momentum_spread_sigma",
            "tuned_mass_to_charge",
            "tuned_mass_to_charge_sigma",
            "least_width",
            "least_width_sigma",
            "species");

    private final Console console;

    @Mixin
    ListsArgument lists = new ListsArgument();

    @Option(names = "--format", paramLabel = "FORMAT", description = "table (default), jsonl, csv or none.")
    ListFormat format = ListFormat.TABLE;

    @Option(names = "--plot", paramLabel = "OUT.svg", description = "Draw each species' width, with the curve.")
    @Nullable
    Path plot;

    @Mixin
    SettingsOptions settings = new SettingsOptions();

    OpticsCommand(Console console) {
        this.console = console;
    }

    @Override
    public Integer call() {
        DrawingOptions.check(plot, "--plot", ".svg", List.of(lists.file));
        Survey survey =
                BeamTimeInput.survey(settings.setup().plan(IonPlanner::beamTime).orElseThrow(), lists, console);
        Optics optics = survey.optics(settings.setup().plan(IonPlanner::circumferenceM))
                .orElseThrow(() -> new InputException(lists.file
                        + ": the named ions do not show the ring's setting; it takes four species or more that lie well"
                        + " apart in mass to charge, each with a resolved width or with several single ions"));
        Map<String, Object> row = new LinkedHashMap<>();
        put(row, "transition_gamma", optics.transitionGamma());
        optics.momentumSpread().ifPresent(value -> put(row, "momentum_spread", value));
        optics.tunedMassToCharge().ifPresent(value -> put(row, "tuned_mass_to_charge", value));
        optics.leastWidth().ifPresent(value -> put(row, "least_width", value));
        row.put(
                "species",
                optics.widths().stream().map(Optics.Width::ion).distinct().count());
        Rows rows = new Rows(format, COLUMNS);
        console.print(rows.header() + rows.text(row));
        BeamTimeInput.report(survey.lists(), console);
        if (plot != null) {
            draw(plot, optics);
        }
        return 0;
    }

    private static void put(Map<String, Object> row, String name, Measured value) {
        row.put(name, Rows.measured(value.value(), value.sigma()));
        row.put(name + "_sigma", Rows.number(value.sigma(), 3));
    }

    private static void draw(Path file, Optics optics) {
        List<WidthPlot.Point> points = optics.widths().stream()
                .map(width -> new WidthPlot.Point(width.ion(), width.massToCharge(), width.width()))
                .toList();
        String heading =
                "Transition gamma: " + Words.number(optics.transitionGamma().value(), 6) + " ± "
                        + Words.number(optics.transitionGamma().sigma(), 2) + "."
                        + optics.momentumSpread()
                                .map(spread -> " Momentum spread: " + Words.number(100 * spread.value(), 3) + "% rms.")
                                .orElse("");
        DrawingOptions.writePlot(file, WidthPlot.svg(points, optics.curve(), heading));
    }
}
