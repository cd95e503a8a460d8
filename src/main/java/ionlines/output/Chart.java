package ionlines.output;

import ionlines.model.Line.Measured;
import ionlines.text.Words;
import java.util.Locale;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** An SVG picture with a grid and two axes, on which a plot is drawn. */
final class Chart {
    private static final int WIDTH = 1100;
    static final int LEFT = 84;
    static final int RIGHT = WIDTH - 30;
    private static final int HEIGHT = 520;
    private static final int TOP = 56;
    private static final int BOTTOM = HEIGHT - 52;

    /** The ticks are labelled in multiples of {@code unit}. */
    record Axis(double low, double high, double unit, String title) {}

    private final StringBuilder svg = new StringBuilder();
    private final Axis across;
    private final Axis up;

    Chart(Axis across, Axis up) {
        this.across = across;
        this.up = up;
        add(
                "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 %d %d' font-family='sans-serif' font-size='13'>",
                WIDTH, HEIGHT);
        add("<rect width='%d' height='%d' fill='white'/>", WIDTH, HEIGHT);
        for (double tick : ticks(across.low(), across.high())) {
            add("<path d='M%.1f %dV%d' stroke='#e4e4e4'/>", x(tick), TOP, BOTTOM);
            add(
                    "<text x='%.1f' y='%d' text-anchor='middle'>%s</text>",
                    x(tick), BOTTOM + 18, Words.number(tick / across.unit()));
        }
        for (double tick : ticks(up.low(), up.high())) {
            add("<path d='M%d %.1fH%d' stroke='#e4e4e4'/>", LEFT, y(tick), RIGHT);
            add(
                    "<text x='%d' y='%.1f' text-anchor='end'>%s</text>",
                    LEFT - 6, y(tick) + 4, Words.number(tick / up.unit()));
        }
        add("<path d='M%d %dV%dH%dV%dZ' fill='none' stroke='#444'/>", LEFT, TOP, BOTTOM, RIGHT, TOP);
        add("<text x='%d' y='%d' text-anchor='middle'>%s</text>", (LEFT + RIGHT) / 2, HEIGHT - 10, across.title());
        add(
                "<text transform='translate(18 %d) rotate(-90)' text-anchor='middle'>%s</text>",
                (TOP + BOTTOM) / 2, up.title());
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

    /** Adds an element, whose single quotes become double ones. */
    @SuppressWarnings("AnnotateFormatMethod") // the annotation would be a run-time dependency
    void add(String format, Object... values) {
        svg.append(String.format(Locale.ROOT, format, values).replace('\'', '"'))
                .append('\n');
    }

    /** Keeps a user's text from being read as markup. */
    static String escaped(String text) {
        return text.replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;")
                .replace("'", "&apos;");
    }

    /** Draws a point with its error bar. The texts must be free of markup, and the label may be empty. */
    void mark(double at, Measured value, String colour, String tooltip, String label) {
        double x = x(at);
        double y = y(value.value());
        add(
                "<path d='M%.1f %.1fV%.1f' stroke='%s'/>",
                x, y(value.value() - value.sigma()), y(value.value() + value.sigma()), colour);
        add("<circle cx='%.1f' cy='%.1f' r='3'><title>%s</title></circle>", x, y, tooltip);
        if (!label.isEmpty()) {
            add("<text x='%.1f' y='%.1f' font-size='11'>%s</text>", x + 5, y - 4, label);
        }
    }

    double x(double value) {
        return LEFT + (RIGHT - LEFT) * (value - across.low()) / (across.high() - across.low());
    }

    /** A value beyond the axis is drawn at its end. */
    double y(double value) {
        double shown = Math.max(up.low(), Math.min(up.high(), value));
        return BOTTOM - (BOTTOM - TOP) * (shown - up.low()) / (up.high() - up.low());
    }

    String svg() {
        return svg + "</svg>\n";
    }
}
