package ionlines.cli;

import ionlines.ions.Ion;
import ionlines.masses.BeamTime;
import ionlines.masses.MassResult;
import ionlines.masses.MassResult.Mass;
import ionlines.masses.MassResult.Role;
import ionlines.masses.Survey;
import ionlines.model.InputException;
import ionlines.output.ListFormat;
import ionlines.output.ResidualPlot;
import ionlines.output.Rows;
import ionlines.setup.IonPlanner;
import ionlines.text.Words;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Measures masses from stored lists. */
@Command(name = "masses", description = "Measure mass excesses and isomer energies, from all lists together.")
final class MassesCommand implements Callable<Integer> {
    private static final List<String> COLUMNS = List.of(
            "ion",
            "role",
            "mass_excess_kev",
            "mass_excess_sigma_kev",
            "statistical_kev",
            "systematic_kev",
            "table_kev",
            "table_sigma_kev",
            "difference_kev",
            "excitation_kev",
            "excitation_sigma_kev",
            "lines",
            "flags",
            "ions");
    /** A range in ions.unknown may hold hundreds of nuclides that are not stored. */
    private static final int MAX_NAMED = 20;

    private final Console console;

    @Mixin
    ListsArgument lists = new ListsArgument();

    @Option(names = "--format", paramLabel = "FORMAT", description = "table (default), jsonl, csv or none.")
    ListFormat format = ListFormat.TABLE;

    @Option(names = "--plot", paramLabel = "OUT.svg", description = "Draw each mass less its table value.")
    @Nullable
    Path plot;

    @Mixin
    SettingsOptions settings = new SettingsOptions();

    MassesCommand(Console console) {
        this.console = console;
    }

    @Override
    public Integer call() {
        DrawingOptions.check(plot, "--plot", ".svg", List.of(lists.file));
        BeamTime beamTime = settings.setup().plan(IonPlanner::beamTime).orElseThrow();
        Survey survey = BeamTimeInput.survey(beamTime, lists, console);
        MassResult result = survey.masses();
        if (result.masses().stream()
                .allMatch(
                        mass -> mass.excess().isEmpty() && mass.excitationKev().isEmpty())) {
            throw new InputException(lists.file
                    + ": a mass needs two named ions, of which one is not in ions.unknown; see with identify what is"
                    + " named, and check ions.candidates, ions.reference-harmonic and the ring's figure");
        }
        Rows rows = new Rows(format, COLUMNS);
        console.print(rows.header());
        result.masses().forEach(mass -> console.print(rows.text(row(mass))));
        summarise(survey, result);
        if (plot != null) {
            draw(plot, result);
        }
        return 0;
    }

    private Map<String, Object> row(Mass mass) {
        Map<String, Object> row = new LinkedHashMap<>();
        Ion ion = mass.ion();
        row.put("ion", ion.name());
        row.put("role", mass.role().label());
        mass.excess().ifPresent(excess -> {
            row.put("mass_excess_kev", Rows.measured(excess.kev(), excess.sigmaKev()));
            row.put("mass_excess_sigma_kev", Rows.number(excess.sigmaKev(), 3));
            row.put("statistical_kev", Rows.number(excess.statisticalKev(), 3));
            row.put("systematic_kev", Rows.number(excess.systematicKev(), 3));
        });
        // A mass that the user gave has no error, and is shown to the eV.
        row.put("table_kev", Rows.measured(ion.excessKev(), ion.sigmaKev() > 0 ? ion.sigmaKev() : 0.1));
        if (ion.sigmaKev() > 0) {
            row.put("table_sigma_kev", Rows.number(ion.sigmaKev(), 3));
        }
        mass.excess()
                .ifPresent(excess ->
                        row.put("difference_kev", Rows.measured(excess.kev() - ion.excessKev(), excess.sigmaKev())));
        mass.excitationKev().ifPresent(above -> {
            row.put("excitation_kev", Rows.measured(above.value(), above.sigma()));
            row.put("excitation_sigma_kev", Rows.number(above.sigma(), 3));
        });
        row.put("lines", mass.lines());
        if (!mass.flags().isEmpty()) {
            row.put("flags", format == ListFormat.JSONL ? mass.flags() : String.join(" ", mass.flags()));
        }
        if (mass.ions() > 0) {
            row.put("ions", mass.ions());
        }
        return row;
    }

    private static String calibration(MassResult result) {
        return "Calibrants: " + withRole(result, Role.CALIBRANT).size() + ". Order: " + result.order()
                + ". Scatter beyond their errors: " + Words.number(1e6 * result.scatter(), 2) + " ppm.";
    }

    private static List<Ion> withRole(MassResult result, Role role) {
        return result.masses().stream()
                .filter(mass -> mass.role() == role)
                .map(Mass::ion)
                .toList();
    }

    private void summarise(Survey survey, MassResult result) {
        console.err()
                .println("Lists: " + survey.lists().used() + (survey.lists().ionByIon() ? ", of single ions. " : ". ")
                        + calibration(result));
        BeamTimeInput.report(survey.lists(), console);
        if (result.errorScale() >= 1.1) {
            console.err()
                    .println("The lines scatter " + Words.number(result.errorScale(), 2)
                            + " times as much as their errors say, so these were raised.");
        }
        name("Outliers, left out of the calibration: ", withRole(result, Role.OUTLIER));
        name("No line was found for: ", survey.missing());
    }

    private void name(String heading, List<Ion> ions) {
        if (!ions.isEmpty()) {
            String rest = ions.size() > MAX_NAMED ? ", and " + (ions.size() - MAX_NAMED) + " more." : ".";
            console.err()
                    .println(ions.stream()
                            .limit(MAX_NAMED)
                            .map(Ion::name)
                            .collect(Collectors.joining(", ", heading, rest)));
        }
    }

    private static void draw(Path file, MassResult result) {
        List<ResidualPlot.Point> points = result.masses().stream()
                .flatMap(mass -> mass.excess().stream()
                        .map(excess -> new ResidualPlot.Point(
                                mass.ion().name(),
                                mass.role().label(),
                                mass.ion().massToCharge(),
                                excess.kev() - mass.ion().excessKev(),
                                mass.role() == Role.UNKNOWN
                                        ? excess.sigmaKev()
                                        : Math.hypot(
                                                excess.sigmaKev(), mass.ion().sigmaKev()))))
                .toList();
        DrawingOptions.writePlot(file, ResidualPlot.svg(points, calibration(result)));
    }
}
