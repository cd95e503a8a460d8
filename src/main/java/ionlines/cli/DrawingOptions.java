package ionlines.cli;

import ionlines.model.InputException;
import ionlines.model.LineList;
import ionlines.model.Spectrum;
import ionlines.output.MassSpectrum;
import ionlines.output.SpectrumPlot;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that write a spectrum to files. */
final class DrawingOptions {
    @Option(
            names = "--plot",
            paramLabel = "OUT.svg",
            description = "Draw the first spectrum, its baseline and its lines.")
    @Nullable
    Path plot;

    @Option(names = "--curves", paramLabel = "OUT.csv", description = "Write the first spectrum and its curves as CSV.")
    @Nullable
    Path curves;

    boolean wanted() {
        return plot != null || curves != null;
    }

    /** Done first, so that a slip neither overwrites an input nor comes to light after an hour's work. */
    void check(List<Path> inputs) {
        check(plot, "--plot", ".svg", inputs);
        check(curves, "--curves", ".csv", inputs);
    }

    static void check(@Nullable Path out, String option, String ending, List<Path> inputs) {
        if (out == null) {
            return;
        }
        if (!out.toString().toLowerCase(Locale.ROOT).endsWith(ending)) {
            throw new InputException(out + ": give " + option + " a name that ends in " + ending);
        }
        Path folder = out.toAbsolutePath().getParent();
        if (folder == null || !Files.isDirectory(folder)) {
            throw new InputException(
                    out + ": its folder does not exist; create it, or give " + option + " another path");
        }
        try {
            for (Path input : inputs) {
                if (Files.exists(out) && Files.exists(input) && Files.isSameFile(out, input)) {
                    throw new InputException(out + ": this is the input; give " + option + " another path");
                }
            }
        } catch (IOException e) {
            throw InputException.of(out, "write", e);
        }
    }

    /** Says that there is nothing to draw, if a drawing is wanted. */
    void lackSpectrum() {
        if (wanted()) {
            throw new InputException(Objects.requireNonNullElse(plot, curves)
                    + ": not drawn, because no frame had a spectrum; see the lists' flags");
        }
    }

    /** Writes the plot and the curves of a spectrum that has a frequency for each bin. */
    void write(Spectrum spectrum, LineList list) {
        writePlot(() -> spectrum, list);
        double[] x = new double[spectrum.curve().length];
        Arrays.setAll(x, k -> spectrum.firstHz() + k * spectrum.binHz());
        if (spectrum.kind() == Spectrum.Kind.PERIODOGRAM) {
            writeCurves("x,y,baseline", () -> List.of(x, spectrum.curve(), spectrum.model()));
        } else if (curves != null) {
            Map<String, double[]> columns = new LinkedHashMap<>();
            columns.put("x", x);
            columns.put("y", spectrum.curve());
            columns.putAll(spectrum.columns().get());
            MassSpectrum.of(spectrum, list).ifPresent(axis -> columns.put("mass_to_charge", axis.masses()));
            writeCurves(String.join(",", columns.keySet()), () -> List.copyOf(columns.values()));
        }
    }

    void writePlot(Supplier<Spectrum> spectrum, LineList list) {
        if (plot != null) {
            writePlot(plot, SpectrumPlot.svg(spectrum.get(), list));
        }
    }

    void writeCurves(String header, Supplier<List<double[]>> made) {
        if (curves == null) {
            return;
        }
        List<double[]> columns = made.get();
        try (Writer out = Files.newBufferedWriter(curves)) {
            out.write(header + "\n");
            for (int i = 0; i < columns.get(0).length; i++) {
                StringJoiner row = new StringJoiner(",", "", "\n");
                for (double[] column : columns) {
                    row.add(Double.toString(column[i]));
                }
                out.write(row.toString());
            }
        } catch (IOException e) {
            throw InputException.of(curves, "write", e);
        }
    }

    static void writePlot(Path file, String svg) {
        try {
            Files.writeString(file, svg);
        } catch (IOException e) {
            throw InputException.of(file, "write", e);
        }
    }
}
