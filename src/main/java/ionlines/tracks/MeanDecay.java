package ionlines.tracks;

import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** The weighted mean of a species' decay constants. Its error allows for any scatter beyond theirs. */
public record MeanDecay(double decayPerS, double sigmaPerS, long injections) {
    /** One track's fit, without its points. */
    public static final class Fitted {
        private final Whereabouts place;
        private final DecayFit fit;

        public Fitted(Injection injection, Lifetimes.Result result) {
            place = Whereabouts.of(result.series(), injection);
            fit = result.fit();
        }
    }

    /** Returns each track's mean. The tracks must be of one station. */
    public static Map<Fitted, MeanDecay> bySpecies(List<Fitted> tracks) {
        Map<Fitted, MeanDecay> means = new HashMap<>();
        Deque<List<Fitted>> open = new ArrayDeque<>(Species.of(tracks, track -> track.place));
        while (!open.isEmpty()) {
            List<Fitted> own = open.pop();
            if (own.get(0).place.name().isEmpty() && hasNeighbours(own)) {
                int gap = widestGap(own);
                open.push(own.subList(0, gap));
                open.push(own.subList(gap, own.size()));
            } else {
                MeanDecay mean = of(own);
                own.forEach(track -> means.put(track, mean));
            }
        }
        return means;
    }

    /** Two lines that are there at the same time are two species. */
    private static boolean hasNeighbours(List<Fitted> tracks) {
        List<Whereabouts> inTurn = tracks.stream()
                .map(track -> track.place)
                .sorted(Comparator.comparingLong(Whereabouts::injection).thenComparingInt(Whereabouts::firstFrame))
                .toList();
        return IntStream.range(1, inTurn.size())
                .anyMatch(i -> inTurn.get(i).injection() == inTurn.get(i - 1).injection()
                        && inTurn.get(i).firstFrame() < inTurn.get(i - 1).lastFrame());
    }

    /** A gap counts by the lines on its smaller side, so that the groups part, and not their outliers. */
    private static int widestGap(List<Fitted> rising) {
        return IntStream.range(1, rising.size())
                .boxed()
                .max(Comparator.comparingDouble(i -> Math.min(i, rising.size() - i)
                        * (1e-9
                                + rising.get(i).place.hertz()
                                - rising.get(i - 1).place.hertz())))
                .orElseThrow();
    }

    private static MeanDecay of(List<Fitted> tracks) {
        double weights = 0;
        double mean = 0;
        double squares = 0;
        for (Fitted track : tracks) {
            double weight = Math.pow(track.fit.sigmaPerS(), -2);
            double off = track.fit.decayPerS() - mean;
            weights += weight;
            mean += weight / weights * off;
            squares += weight * off * (track.fit.decayPerS() - mean);
        }
        return new MeanDecay(
                mean,
                Math.sqrt(Math.max(1, squares / Math.max(1, tracks.size() - 1)) / weights),
                tracks.stream()
                        .mapToLong(track -> track.place.injection())
                        .distinct()
                        .count());
    }
}
