package ionlines.output;

import ionlines.model.Line.Measured;
import ionlines.text.Words;
import java.util.DoubleSummaryStatistics;
import java.util.List;

/** Draws measured masses less their table values, over mass to charge, as SVG. */
public final class ResidualPlot {
    /** One ion; {@code role} is one of {@link #ROLES}. */
    public record Point(String ion, String role, double massToCharge, double differenceKev, double sigmaKev) {}

    private static final List<String> ROLES = List.of("calibrant", "unknown", "outlier", "doubtful");
    private static final List<String> COLOURS = List.of("#4477aa", "#228833", "#cc3311", "#888888");
    /** More names than this would cover each other. Every point has its name as a tooltip. */
    private static final int MAX_LABELS = 40;

    private ResidualPlot() {}

    public static String svg(List<Point> points, String heading) {
        DoubleSummaryStatistics across =
                points.stream().mapToDouble(Point::massToCharge).summaryStatistics();
        double middle = points.isEmpty() ? 2 : (across.getMin() + across.getMax()) / 2;
        double halfWidth = Math.max(1e-4, 0.58 * (across.getMax() - across.getMin()));
        Chart chart = new Chart(
                new Chart.Axis(middle - halfWidth, middle + halfWidth, 1, "mass to charge / (u/e)"),
                new Chart.Axis(-reachKev(points), reachKev(points), 1, "measured less table / keV"));
        chart.add("<path d='M%d %.1fH%d' stroke='#444'/>", Chart.LEFT, chart.y(0), Chart.RIGHT);
        chart.add("<text x='%d' y='22' font-size='15'>%s</text>", Chart.LEFT, heading);
        long labels = 0;
        for (int kind = 0; kind < ROLES.size(); kind++) {
            String role = ROLES.get(kind);
            List<Point> own =
                    points.stream().filter(point -> point.role().equals(role)).toList();
            chart.add("<g class='%s' fill='%s'>", role, COLOURS.get(kind));
            chart.add("<text x='%d' y='44'>● %s: %d</text>", Chart.LEFT + 150 * kind, role, own.size());
            for (Point point : own) {
                boolean labelled = points.size() <= MAX_LABELS || (kind > 0 && labels++ < MAX_LABELS);
                chart.mark(
                        point.massToCharge(),
                        new Measured(point.differenceKev(), point.sigmaKev()),
                        COLOURS.get(kind),
                        point.ion() + ": " + Figures.measured(point.differenceKev(), point.sigmaKev()) + " ± "
                                + Words.number(point.sigmaKev(), 3) + " keV",
                        labelled ? point.ion() : "");
            }
            chart.add("</g>");
        }
        return chart.svg();
    }

    /** The longest bars are cut, or one badly known ion would flatten all others. */
    private static double reachKev(List<Point> points) {
        double[] sigmas = points.stream().mapToDouble(Point::sigmaKev).sorted().toArray();
        double farthest = points.stream()
                .mapToDouble(point -> Math.abs(point.differenceKev()))
                .max()
                .orElse(1);
        return 1.1 * farthest + (sigmas.length == 0 ? 0 : sigmas[sigmas.length / 2]);
    }
}
