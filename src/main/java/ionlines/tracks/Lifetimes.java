package ionlines.tracks;

import ionlines.model.Flag;
import ionlines.model.Identity;
import ionlines.model.Line;
import ionlines.model.LineList;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Gathers the areas of each track and injection from stored lists, and fits their decay. */
public final class Lifetimes {
    private static final int MAX_OPEN_POINTS = 2_000_000;
    private static final double SAME_INJECTION_S = 1e-6;

    /**
     * The decay of one track after one injection.
     *
     * @param injectionS the trigger's time on the scale of the lists' starts, if there was one
     * @param line the track's latest named line, or else its latest
     */
    public record Result(
            String station, OptionalDouble injectionS, Line line, double fromS, double toS, DecayFit fit) {}

    private static final class Series {
        final List<DecayFit.Point> points = new ArrayList<>();
        Line line;

        Series(Line line) {
            this.line = line;
        }
    }

    private final Tracker.Settings tracking;
    private final Consumer<Result> results;
    private final Map<Long, Series> open = new TreeMap<>();
    private Tracker tracker;
    private @Nullable LineList previous;
    private int points;

    /** Lists without track ids are tracked here, with these settings. */
    public Lifetimes(Tracker.Settings tracking, Consumer<Result> results) {
        this.tracking = tracking;
        this.results = results;
        tracker = new Tracker(tracking);
    }

    private static OptionalDouble injectionS(LineList list) {
        return list.sinceTriggerS().stream()
                .map(sinceS -> list.startS() - sinceS)
                .findAny();
    }

    /** Takes one station's lists in their order. Returns false if too many points wait for their injection's end. */
    public boolean add(LineList stored) {
        if (previous != null) {
            if (stored.seq() == previous.seq() && stored.startS() == previous.startS()) {
                return true;
            }
            // Time starts anew with each run, and so do the ids.
            boolean newRun = stored.startS() <= previous.startS();
            if (newRun
                    || Math.abs(injectionS(stored).orElse(-1)
                                    - injectionS(previous).orElse(-1))
                            > SAME_INJECTION_S) {
                finish();
            }
            tracker = newRun ? new Tracker(tracking) : tracker;
        }
        previous = stored;
        boolean tracked = !stored.lines().isEmpty()
                && stored.lines().stream().allMatch(line -> line.track().isPresent());
        for (Line line : (tracked ? stored : tracker.follow(stored)).lines()) {
            if (line.track().isPresent()
                    && line.power() > 0
                    && line.powerSigma() > 0
                    && !stored.flags().contains(Flag.CLIPPED)) {
                Series series = open.computeIfAbsent(line.track().getAsLong(), id -> new Series(line));
                series.points.add(
                        new DecayFit.Point(stored.startS() + stored.durationS() / 2, line.power(), line.powerSigma()));
                series.line = named(line) || !named(series.line) ? line : series.line;
                points++;
            }
        }
        return points <= MAX_OPEN_POINTS;
    }

    private static boolean named(Line line) {
        return line.identity().flatMap(Identity::ion).isPresent();
    }

    /** Fits what has been gathered. Call it after the last list. */
    public void finish() {
        LineList last = previous;
        if (last != null) {
            for (Series series : open.values()) {
                DecayFit.of(series.points)
                        .ifPresent(fit -> results.accept(new Result(
                                last.station(),
                                injectionS(last),
                                series.line,
                                series.points.get(0).timeS(),
                                series.points.get(series.points.size() - 1).timeS(),
                                fit)));
            }
        }
        open.clear();
        points = 0;
    }
}
