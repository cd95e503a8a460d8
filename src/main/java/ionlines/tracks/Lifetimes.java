package ionlines.tracks;

import ionlines.tracks.DecayFit.Point;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * Fits the decay of each track's area.
 *
 * @param response whether the area of a line that moves is divided by the noise under it, which has passed the same
 *     resonator
 */
public record Lifetimes(boolean response) {
    /** A frequency names the line that is nearest to it, if that is within this share. */
    static final double NEAR = 1e-4;

    /** The decay of one track, and the stable one that it was referred to. */
    public record Result(Series series, Optional<Series> reference, DecayFit fit) {}

    /** Returns the fits of an injection's tracks. */
    public List<Result> of(Injection injection) {
        List<Result> results = new ArrayList<>();
        for (Series series : injection.tracks()) {
            DecayFit.of(series.wholePoints(response && series.moved() && series.hasFloors()))
                    .ifPresent(fit -> results.add(new Result(series, Optional.empty(), fit)));
        }
        return results;
    }

    /** Does the same for each area over that of a stable ion, in the frames that show both. */
    public List<Result> of(Injection injection, Series stable) {
        List<Result> results = new ArrayList<>();
        for (Series series : injection.tracks()) {
            boolean overFloor =
                    response && (series.moved() || stable.moved()) && series.hasFloors() && stable.hasFloors();
            if (series != stable) {
                DecayFit.of(ratios(series.wholePoints(overFloor), stable.wholePoints(overFloor)))
                        .ifPresent(fit -> results.add(new Result(series, Optional.of(stable), fit)));
            }
        }
        return results;
    }

    private static List<Point> ratios(List<Point> points, List<Point> stable) {
        Map<Double, Point> byTime =
                stable.stream().collect(Collectors.toMap(Point::timeS, Function.identity(), (a, b) -> a));
        List<Point> ratios = new ArrayList<>();
        for (Point point : points) {
            Point other = byTime.get(point.timeS());
            if (other != null) {
                double ratio = point.power() / other.power();
                double relative = Math.hypot(point.sigma() / point.power(), other.sigma() / other.power());
                ratios.add(new Point(point.timeS(), ratio, ratio * relative));
            }
        }
        return ratios;
    }

    /** Returns the strongest line of an ion. */
    public static Optional<Series> named(Injection injection, String ion) {
        return lasting(injection).stream()
                .filter(series -> series.ion().filter(ion::equals).isPresent())
                .max(Comparator.comparingDouble(series -> series.line().power()));
    }

    /** Returns the line that begins nearest to a frequency. */
    public static Optional<Series> near(Injection injection, double frequencyHz) {
        return lasting(injection).stream()
                .min(Comparator.comparingDouble(series -> Math.abs(series.firstHz() - frequencyHz)))
                .filter(series -> Math.abs(series.firstHz() - frequencyHz)
                        <= Math.max(
                                NEAR * Math.abs(frequencyHz),
                                2 * series.line().fwhmHz().orElse(0)));
    }

    /** A stable ion is there in most lists. */
    private static List<Series> lasting(Injection injection) {
        double spanS = injection.endS() - injection.first().startS();
        return injection.tracks().stream()
                .filter(series -> series.toS() - series.fromS() > spanS / 2)
                .toList();
    }
}
