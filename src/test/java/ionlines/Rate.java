package ionlines;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;

/** A rate over seeded frames, with its 99% interval. It misses a limit only if all of that does, so any seed will do. */
public record Rate(double value, double low, double high) {
    private static final double SIGMAS = 2.576;

    /** Returns the share of the frames that are hits. */
    public static <T> Rate share(List<T> frames, Predicate<T> hit) {
        return share(frames, frame -> hit.test(frame) ? 1 : 0, frame -> 1);
    }

    /** Returns the share of the cases that are hits. */
    public static <T> Rate share(List<T> frames, ToDoubleFunction<T> hits, ToDoubleFunction<T> cases) {
        return of(frames, hits, cases, 1);
    }

    /** Returns a sum for each case, which may exceed 1. */
    public static <T> Rate mean(List<T> frames, ToDoubleFunction<T> sum, ToDoubleFunction<T> cases) {
        return of(frames, sum, cases, 0);
    }

    /**
     * Wilson's score interval for the variance p·(1 - bound·p). The lines of a frame tend to fail together, so the cases
     * count for less by as much as the frames scatter beyond that variance.
     */
    private static <T> Rate of(List<T> frames, ToDoubleFunction<T> hits, ToDoubleFunction<T> cases, int bound) {
        double count = frames.stream().mapToDouble(cases).sum();
        double rate = frames.stream().mapToDouble(hits).sum() / count;
        double scatter = frames.stream()
                .mapToDouble(frame -> Math.pow(hits.applyAsDouble(frame) - rate * cases.applyAsDouble(frame), 2))
                .sum();
        double variance = count * rate * (1 - bound * rate);
        double z2 = SIGMAS * SIGMAS * (variance > 0 ? Math.max(1, scatter / variance) : 1) / count;
        double half = Math.sqrt(z2 * (rate * (1 - bound * rate) + z2 / 4));
        return new Rate(
                rate, Math.max(0, rate + z2 / 2 - half) / (1 + bound * z2), (rate + z2 / 2 + half) / (1 + bound * z2));
    }

    public void assertAtMost(String what, double limit) {
        assertThat(low).as("%s: %s", what, this).isBetween(0.0, limit);
    }

    public void assertAtLeast(String what, double limit) {
        assertThat(high).as("%s: %s", what, this).isBetween(limit, Double.MAX_VALUE);
    }

    public void assertNear(String what, double expected, double tolerance) {
        assertAtLeast(what, expected - tolerance);
        assertAtMost(what, expected + tolerance);
    }

    public Rate root() {
        return new Rate(Math.sqrt(value), Math.sqrt(low), Math.sqrt(high));
    }

    @Override
    public String toString() {
        return Double.isNaN(value) ? "-" : String.format(Locale.ROOT, "%.3f (%.3f to %.3f)", value, low, high);
    }
}
