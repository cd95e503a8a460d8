package ionlines.output;

import ionlines.model.Line;
import ionlines.model.LineList;
import ionlines.model.Spectrum;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Draws a frame's spectrum, its baseline or model, and its lines as SVG. */
public final class SpectrumPlot {
    private static final String SPECTRUM = "#4477aa";
    private static final String BASELINE = "#ee7733";
    private static final String LINES = "#aa3377";

    private record Titles(String curve, String model, String axis) {}

    private final Chart chart;
    private final Spectrum spectrum;
    private final boolean inDecibels;
    private final boolean overMass;

    private SpectrumPlot(Spectrum spectrum, boolean overMass) {
        this.spectrum = spectrum;
        this.overMass = overMass;
        double lastHz = spectrum.firstHz() + Math.max(1, spectrum.curve().length - 1) * spectrum.binHz();
        inDecibels = spectrum.kind() == Spectrum.Kind.PERIODOGRAM;
        double low = inDecibels
                ? scaled(Arrays.stream(spectrum.model()).min().orElseThrow()) - 6
                : spectrum.kind() == Spectrum.Kind.GIVEN
                        ? Arrays.stream(spectrum.curve()).min().orElseThrow()
                        : 0;
        double top = scaled(DoubleStream.concat(Arrays.stream(spectrum.curve()), Arrays.stream(spectrum.model()))
                .max()
                .orElseThrow());
        double high = top + 0.08 * Math.max(inDecibels ? 12 : 1e-30 + 1e-6 * Math.abs(top), top - low);
        double largestHz = Math.max(Math.abs(spectrum.firstHz()), Math.abs(lastHz));
        double unitHz = largestHz >= 1e6 ? 1e6 : largestHz >= 1e3 ? 1e3 : 1;
        String title = "frequency / " + (unitHz == 1e6 ? "M" : unitHz == 1e3 ? "k" : "") + "Hz";
        chart = new Chart(
                new Chart.Axis(spectrum.firstHz(), lastHz, overMass ? 1 : unitHz, overMass ? "mass to charge" : title),
                new Chart.Axis(low, high, 1, labels().axis()));
    }

    private Titles labels() {
        return switch (spectrum.kind()) {
            case PERIODOGRAM -> new Titles("spectrum", "baseline", "power density / dB (V²/Hz or full scale²/Hz)");
            case TRANSIENT -> new Titles("FFT magnitude", "absorption", "amplitude (V or full scale)");
            case GIVEN -> new Titles("spectrum", "baseline", "y");
            case COMB -> new Titles("comb spectrum", "", "pulse height (V or full scale)");
        };
    }

    public static String svg(Spectrum spectrum, LineList list) {
        Optional<Spectrum> byMass = MassSpectrum.of(spectrum, list).map(MassSpectrum::resampled);
        SpectrumPlot plot = new SpectrumPlot(byMass.orElse(spectrum), byMass.isPresent());
        plot.curve("spectrum", plot.spectrum.curve(), SPECTRUM, 1);
        plot.curve(plot.labels().model(), spectrum.model(), BASELINE, 1.4);
        list.lines().forEach(plot::marker);
        plot.heading(list);
        return plot.chart.svg();
    }

    private double scaled(double value) {
        return inDecibels ? 10 * Math.log10(value) : value;
    }

    /** Keeps the lowest and highest bin of each pixel column, so that a long spectrum loses no peak. */
    private void curve(String name, double[] density, String colour, double strokeWidth) {
        StringBuilder points = new StringBuilder();
        int perColumn = Math.max(1, density.length / (Chart.RIGHT - Chart.LEFT));
        for (int from = 0; from < density.length; from += perColumn) {
            int to = Math.min(density.length, from + perColumn);
            double x = chart.x(spectrum.firstHz() + (from + to - 1) / 2.0 * spectrum.binHz());
            double[] column = Arrays.stream(density, from, to).sorted().toArray();
            DoubleStream.of(column[0], column[column.length - 1])
                    .distinct()
                    .forEach(value ->
                            points.append(String.format(Locale.ROOT, "%.1f,%.1f ", x, chart.y(scaled(value)))));
        }
        chart.add(
                "<polyline class='%s' fill='none' stroke='%s' stroke-width='%.1f' stroke-linejoin='round' points='%s'/>",
                name, colour, strokeWidth, points);
    }

    private void marker(Line line) {
        double place = overMass ? MassSpectrum.mass(line).value() : line.frequencyHz();
        int bin = (int) Math.round((place - spectrum.firstHz()) / spectrum.binHz());
        double height = Stream.of(spectrum.curve(), spectrum.model())
                .flatMapToDouble(values -> IntStream.rangeClosed(bin - 1, bin + 1)
                        .filter(k -> k >= 0 && k < values.length)
                        .mapToDouble(k -> values[k]))
                .max()
                .orElse(0);
        double top = chart.y(scaled(height)) - 6;
        chart.add(
                "<path class='line' d='M%.1f %.1fl-5 -9h10z' fill='%s' stroke='%s'><title>%s ± %s Hz%s</title></path>",
                chart.x(place),
                top,
                line.flags().isEmpty() ? LINES : "white",
                LINES,
                Figures.of(line).get(0),
                Figures.of(line).get(1),
                line.flags().isEmpty() ? "" : " " + Figures.flags(line));
    }

    private void heading(LineList list) {
        String station = Chart.escaped(list.station());
        chart.add(
                "<text x='%d' y='22' font-size='15'>%s #%d  %s  %s</text>",
                Chart.LEFT, station, list.seq(), Figures.time(list), String.join(" ", Figures.flags(list)));
        chart.add(
                "<text x='%d' y='44' fill='%s'>%s, averages: %d</text>",
                Chart.LEFT, SPECTRUM, labels().curve(), list.averages());
        chart.add("<text x='%d' y='44' fill='%s'>%s</text>", Chart.LEFT + 250, BASELINE, labels().model());
        chart.add(
                "<text x='%d' y='44' fill='%s'>▼ lines: %d   ▽ of them flagged: %d</text>",
                Chart.LEFT + 350,
                LINES,
                list.lines().size(),
                list.lines().stream().filter(line -> !line.flags().isEmpty()).count());
    }
}
