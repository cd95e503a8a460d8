package ionlines.output;

import ionlines.counting.Staircase;
import ionlines.linalg.Matrices;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** Draws the power of some species through one injection, in units of one ion, with their staircases, as SVG. */
public final class StaircasePlot {
    /** One species, whose times count from {@code originS}. */
    public record Course(String name, double originS, Staircase staircase) {}

    /** Paul Tol's bright scheme. As many species are drawn, those with the most decays first. */
    private static final List<String> COLOURS = List.of("#4477aa", "#ee6677", "#228833", "#aa3377");

    private static final int LEGEND_WIDTH = 240;

    private StaircasePlot() {}

    /** Takes one course or more. */
    public static String svg(List<Course> all, String heading) {
        List<Course> courses = all.stream()
                .sorted(Comparator.comparingLong(course -> -course.staircase().decays()))
                .limit(COLOURS.size())
                .toList();
        double most = courses.stream()
                .flatMapToDouble(
                        course -> Arrays.stream(course.staircase().powers().powers()))
                .filter(Double::isFinite)
                .reduce(1, Math::max);
        Chart chart = new Chart(
                new Chart.Axis(0, endS(courses.get(0)), 1, "time since injection / s"),
                new Chart.Axis(0, 1.1 * most, 1, "power / that of one ion"));
        chart.add("<text x='%d' y='22' font-size='15'>%s</text>", Chart.LEFT, heading);
        for (int i = 0; i < courses.size(); i++) {
            Course course = courses.get(i);
            chart.add(
                    "<text x='%d' y='44' fill='%s'>%s</text>",
                    Chart.LEFT + i * LEGEND_WIDTH, COLOURS.get(i), Chart.escaped(course.name()));
            drawPowers(chart, course, COLOURS.get(i));
            drawSteps(chart, course, COLOURS.get(i));
        }
        return chart.svg();
    }

    private static double endS(Course course) {
        return Matrices.max(course.staircase().powers().edgesS()) - course.originS();
    }

    private static void drawPowers(Chart chart, Course course, String colour) {
        double[] edgesS = course.staircase().powers().edgesS();
        double[] powers = course.staircase().powers().powers();
        for (int frame = 0; frame < powers.length; frame++) {
            if (powers[frame] > 0) {
                chart.add(
                        "<circle cx='%.1f' cy='%.1f' r='2.5' fill='%s' opacity='0.6'/>",
                        chart.x((edgesS[frame] + edgesS[frame + 1]) / 2 - course.originS()),
                        chart.y(powers[frame]),
                        colour);
            }
        }
    }

    private static void drawSteps(Chart chart, Course course, String colour) {
        Staircase staircase = course.staircase();
        chart.add(
                "<path class='staircase' d='M%.1f %.1f%sH%.1f' fill='none' stroke='%s' stroke-width='2'/>",
                chart.x(staircase.fromS() - course.originS()),
                chart.y(staircase.ions()),
                staircase.steps().stream()
                        .map(step -> String.format(
                                Locale.ROOT,
                                "H%.1fV%.1f",
                                chart.x(step.atS() - course.originS()),
                                chart.y(step.ions())))
                        .collect(Collectors.joining()),
                chart.x(endS(course)),
                colour);
    }
}
