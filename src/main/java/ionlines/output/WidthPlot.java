package ionlines.output;

import ionlines.model.Line.Measured;
import ionlines.text.Words;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Draws the species' relative widths over mass to charge, with the law that was fitted to them, as SVG. */
public final class WidthPlot {
    /** One species. */
    public record Point(String ion, double massToCharge, Measured width) {}

    private static final int CURVE_STEPS = 400;
    /** More names than this would cover each other. Every point has its name as a tooltip. */
    private static final int MAX_LABELS = 25;

    private WidthPlot() {}

    public static String svg(List<Point> points, DoubleUnaryOperator curve, String heading) {
        DoubleSummaryStatistics across =
                points.stream().mapToDouble(Point::massToCharge).summaryStatistics();
        double middle = points.isEmpty() ? 2 : (across.getMin() + across.getMax()) / 2;
        double half = Math.max(1e-4, 0.58 * (across.getMax() - across.getMin()));
        double top = points.stream()
                .mapToDouble(point -> point.width().value())
                .reduce(curve.applyAsDouble(middle), Math::max);
        Chart chart = new Chart(
                new Chart.Axis(middle - half, middle + half, 1, "mass to charge / (u/e)"),
                new Chart.Axis(0, 1.2 * top, 1e-6, "rms width / ppm"));
        chart.add("<text x='%d' y='22' font-size='15'>%s</text>", Chart.LEFT, heading);
        chart.add(
                "<polyline class='law' points='%s' fill='none' stroke='#cc3311'/>",
                IntStream.rangeClosed(0, CURVE_STEPS)
                        .mapToDouble(step -> middle + half * (2.0 * step / CURVE_STEPS - 1))
                        .mapToObj(x ->
                                String.format(Locale.ROOT, "%.1f,%.1f", chart.x(x), chart.y(curve.applyAsDouble(x))))
                        .collect(Collectors.joining(" ")));
        for (Point point : points) {
            Measured width = point.width();
            chart.mark(
                    point.massToCharge(),
                    width,
                    "#4477aa",
                    point.ion() + ": " + Words.number(1e6 * width.value(), 3) + " ppm",
                    points.size() <= MAX_LABELS ? point.ion() : "");
        }
        return chart.svg();
    }
}
