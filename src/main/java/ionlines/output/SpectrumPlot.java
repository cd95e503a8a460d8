package ionlines.output;

import ionlines.model.Line;
import ionlines.model.LineList;
import ionlines.model.Spectrum;
import ionlines.text.Words;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Draws a frame's spectrum, its baseline or model, and its lines as SVG. */
public final class SpectrumPlot {
    private static final int WIDTH = 1100;
    private static final int HEIGHT = 520;
    private static final int LEFT = 84;
    private static final int RIGHT = WIDTH - 30;
    private static final int TOP = 56;
    private static final int BOTTOM = HEIGHT - 52;
    private static final String SPECTRUM = "#4477aa";
    private static final String BASELINE = "#ee7733";
    private static final String LINES = "#aa3377";

    private record Titles(String curve, String model, String axis) {}

    private final StringBuilder svg = new StringBuilder();
    private final Spectrum spectrum;
    private final double lastHz;
    private final boolean inDecibels;
    private final double low;
    private final double high;

    private SpectrumPlot(Spectrum spectrum) {
        this.spectrum = spectrum;
        lastHz = spectrum.firstHz() + Math.max(1, spectrum.curve().length - 1) * spectrum.binHz();
        inDecibels = spectrum.kind() == Spectrum.Kind.PERIODOGRAM;
        low = inDecibels
                ? scaled(Arrays.stream(spectrum.model()).min().orElseThrow()) - 6
                : spectrum.kind() == Spectrum.Kind.GIVEN
                        ? Arrays.stream(spectrum.curve()).min().orElseThrow()
                        : 0;
        double top = scaled(DoubleStream.concat(Arrays.stream(spectrum.curve()), Arrays.stream(spectrum.model()))
                .max()
                .orElseThrow());
        high = top + 0.08 * Math.max(inDecibels ? 12 : 1e-30 + 1e-6 * Math.abs(top), top - low);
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
        SpectrumPlot plot = new SpectrumPlot(spectrum);
        plot.add(
                "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 %d %d' font-family='sans-serif' font-size='13'>",
                WIDTH, HEIGHT);
        plot.add("<rect width='%d' height='%d' fill='white'/>", WIDTH, HEIGHT);
        plot.axes();
        plot.curve("spectrum", spectrum.curve(), SPECTRUM, 1);
        plot.curve(plot.labels().model(), spectrum.model(), BASELINE, 1.4);
        list.lines().forEach(plot::marker);
        plot.heading(list);
        plot.add("</svg>");
        return plot.svg.toString();
    }

    @SuppressWarnings("AnnotateFormatMethod") // the annotation would be a run-time dependency
    private void add(String format, Object... values) {
        svg.append(String.format(Locale.ROOT, format, values).replace('\'', '"'))
                .append('\n');
    }

    private double scaled(double value) {
        return inDecibels ? 10 * Math.log10(value) : value;
    }

    private double x(double hertz) {
        return LEFT + (RIGHT - LEFT) * (hertz - spectrum.firstHz()) / (lastHz - spectrum.firstHz());
    }

    private double y(double level) {
        return BOTTOM - (BOTTOM - TOP) * (Math.max(low, Math.min(high, level)) - low) / (high - low);
    }

    private void axes() {
        double largestHz = Math.max(Math.abs(spectrum.firstHz()), Math.abs(lastHz));
        double unitHz = largestHz >= 1e6 ? 1e6 : largestHz >= 1e3 ? 1e3 : 1;
        for (double hertz : ticks(spectrum.firstHz(), lastHz)) {
            add("<path d='M%.1f %dV%d' stroke='#e4e4e4'/>", x(hertz), TOP, BOTTOM);
            add(
                    "<text x='%.1f' y='%d' text-anchor='middle'>%s</text>",
                    x(hertz), BOTTOM + 18, Words.number(hertz / unitHz));
        }
        for (double level : ticks(low, high)) {
            add("<path d='M%d %.1fH%d' stroke='#e4e4e4'/>", LEFT, y(level), RIGHT);
            add("<text x='%d' y='%.1f' text-anchor='end'>%s</text>", LEFT - 6, y(level) + 4, Words.number(level));
        }
        add("<path d='M%d %dV%dH%dV%dZ' fill='none' stroke='#444'/>", LEFT, TOP, BOTTOM, RIGHT, TOP);
        add(
                "<text x='%d' y='%d' text-anchor='middle'>frequency / %sHz</text>",
                (LEFT + RIGHT) / 2, HEIGHT - 10, unitHz == 1e6 ? "M" : unitHz == 1e3 ? "k" : "");
        add(
                "<text transform='translate(18 %d) rotate(-90)' text-anchor='middle'>%s</text>",
                (TOP + BOTTOM) / 2, labels().axis());
    }

    private static double[] ticks(double low, double high) {
        double decade = Math.pow(10, Math.floor(Math.log10((high - low) / 10)));
        double step = DoubleStream.of(1, 2, 5, 10)
                .map(factor -> factor * decade)
                .filter(candidate -> (high - low) / candidate <= 10)
                .findFirst()
                .orElse(high - low);
        double first = Math.ceil(low / step);
        return IntStream.rangeClosed(0, 10)
                .mapToDouble(i -> (first + i) * step)
                .filter(tick -> tick <= high)
                .toArray();
    }

    /** Keeps the lowest and highest bin of each pixel column, so that a long spectrum loses no peak. */
    private void curve(String name, double[] density, String colour, double strokeWidth) {
        StringBuilder points = new StringBuilder();
        int perColumn = Math.max(1, density.length / (RIGHT - LEFT));
        for (int from = 0; from < density.length; from += perColumn) {
            int to = Math.min(density.length, from + perColumn);
            double x = x(spectrum.firstHz() + (from + to - 1) / 2.0 * spectrum.binHz());
            double[] column = Arrays.stream(density, from, to).sorted().toArray();
            DoubleStream.of(column[0], column[column.length - 1])
                    .distinct()
                    .forEach(value -> points.append(String.format(Locale.ROOT, "%.1f,%.1f ", x, y(scaled(value)))));
        }
        add(
                "<polyline class='%s' fill='none' stroke='%s' stroke-width='%.1f' stroke-linejoin='round' points='%s'/>",
                name, colour, strokeWidth, points);
    }

    private void marker(Line line) {
        int bin = (int) Math.round((line.frequencyHz() - spectrum.firstHz()) / spectrum.binHz());
        double height = Stream.of(spectrum.curve(), spectrum.model())
                .flatMapToDouble(values -> IntStream.rangeClosed(bin - 1, bin + 1)
                        .filter(k -> k >= 0 && k < values.length)
                        .mapToDouble(k -> values[k]))
                .max()
                .orElse(0);
        double top = y(scaled(height)) - 6;
        add(
                "<path class='line' d='M%.1f %.1fl-5 -9h10z' fill='%s' stroke='%s'><title>%s ± %s Hz%s</title></path>",
                x(line.frequencyHz()),
                top,
                line.flags().isEmpty() ? LINES : "white",
                LINES,
                Figures.of(line).get(0),
                Figures.of(line).get(1),
                line.flags().isEmpty() ? "" : " " + Figures.flags(line));
    }

    private void heading(LineList list) {
        String station = list.station()
                .replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;")
                .replace("'", "&apos;");
        add(
                "<text x='%d' y='22' font-size='15'>%s #%d  %s  %s</text>",
                LEFT, station, list.seq(), Figures.time(list), String.join(" ", Figures.flags(list)));
        add("<text x='%d' y='44' fill='%s'>%s, averages: %d</text>", LEFT, SPECTRUM, labels().curve(), list.averages());
        add("<text x='%d' y='44' fill='%s'>%s</text>", LEFT + 250, BASELINE, labels().model());
        add(
                "<text x='%d' y='44' fill='%s'>▼ lines: %d   ▽ of them flagged: %d</text>",
                LEFT + 350,
                LINES,
                list.lines().size(),
                list.lines().stream().filter(line -> !line.flags().isEmpty()).count());
    }
}
