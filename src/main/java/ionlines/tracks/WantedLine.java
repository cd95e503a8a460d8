package ionlines.tracks;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * A line that the user has asked for.
 *
 * @param words the name of its ion, unless they are a frequency
 */
public record WantedLine(String words, Optional<Double> hertz) {
    /** Returns the track of a stable ion. */
    public Optional<Series> stableIn(Injection injection) {
        return Lifetimes.named(injection, words).or(() -> hertz.flatMap(near -> Lifetimes.near(injection, near)));
    }

    /**
     * Returns the track that suits it best, and those that go on from it before or after.
     *
     * @param other a line that it must not be taken for
     * @param nearHz which of an ion's harmonics to take; empty for the strongest
     */
    List<Series> tracksIn(Injection injection, WantedLine other, Optional<Double> nearHz) {
        double reachHz = hertz.map(
                        own -> other.hertz.map(far -> Math.abs(far - own) / 2).orElse(Math.abs(own)))
                .orElse(0.0);
        List<Series> candidates = injection.tracks().stream()
                .filter(series -> series.frames().size() >= DecayFit.MIN_POINTS
                        && series.ion().filter(other.words::equals).isEmpty())
                .filter(series -> series.ion().filter(words::equals).isPresent()
                        || hertz.filter(own ->
                                        Math.abs(series.usualHz() - own) < Math.min(reachHz, tolerance(own, series)))
                                .isPresent())
                .toList();
        Optional<Series> best = candidates.stream()
                .min(Comparator.comparingDouble(series -> hertz.or(() -> nearHz)
                        .map(own -> Math.abs(series.usualHz() - own))
                        .orElse(-series.points(false).get(0).power())));
        List<Series> chosen = new ArrayList<>(best.stream().toList());
        for (Series series : candidates) {
            Series first = chosen.get(0);
            if (Math.abs(series.usualHz() - first.usualHz())
                            <= Math.max(
                                    2 * injection.binHz(), first.line().fwhmHz().orElse(0))
                    && chosen.stream().allMatch(own -> series.fromS() > own.toS() || series.toS() < own.fromS())) {
                chosen.add(series);
            }
        }
        chosen.sort(Comparator.comparingDouble(Series::fromS));
        return chosen;
    }

    private static double tolerance(double hertz, Series series) {
        return Math.max(
                Lifetimes.NEAR * Math.abs(hertz), 2 * series.line().fwhmHz().orElse(0));
    }
}
