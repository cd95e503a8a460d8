package ionlines.tracks;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Sorts the tracks of many injections into species: by their names, or else by their frequencies. */
final class Species {
    /** Lines further apart than this share, and than so many bins, are never one species. */
    private static final double MOST_SHARE = 2e-6;

    private static final double LEAST_BINS = 2;

    /** A smaller gap parts two species if it is this many times as wide as so many lines are on either side of it. */
    private static final double GAP_RATIO = 4;

    private static final int SIDE_LINES = 4;

    private Species() {}

    /** Returns the species by rising frequency, each in that order too. */
    static <T> List<List<T>> of(List<T> tracks, Function<T, Whereabouts> where) {
        Map<Optional<String>, List<T>> byName = tracks.stream()
                .sorted(Comparator.comparingDouble(track -> where.apply(track).hertz()))
                .collect(Collectors.groupingBy(
                        track -> where.apply(track).name(), LinkedHashMap::new, Collectors.toList()));
        List<List<T>> species = new ArrayList<>();
        byName.forEach((name, own) -> {
            List<Whereabouts> places = own.stream().map(where).toList();
            for (int from = 0, to = 1; to <= own.size(); to++) {
                if (to == own.size() || (name.isEmpty() && isGapBefore(to, places))) {
                    species.add(new ArrayList<>(own.subList(from, to)));
                    from = to;
                }
            }
        });
        species.sort(Comparator.comparingDouble(own -> where.apply(middle(own)).hertz()));
        return species;
    }

    static <T> T middle(List<T> species) {
        return species.get(species.size() / 2);
    }

    /** Returns how far from a line another of its species may lie, at the least. */
    static double reachHz(Whereabouts line) {
        return LEAST_BINS * line.binHz();
    }

    static double mostApartHz(Whereabouts line) {
        return Math.max(reachHz(line), MOST_SHARE * Math.abs(line.hertz()));
    }

    private static boolean isGapBefore(int index, List<Whereabouts> places) {
        double lowHz = places.get(index - 1).hertz();
        double highHz = places.get(index).hertz();
        double sideHz = index < SIDE_LINES || index + SIDE_LINES > places.size()
                ? Double.POSITIVE_INFINITY
                : Math.max(
                        lowHz - places.get(index - SIDE_LINES).hertz(),
                        places.get(index + SIDE_LINES - 1).hertz() - highHz);
        return highHz - lowHz
                > Math.max(reachHz(places.get(index)), Math.min(MOST_SHARE * Math.abs(highHz), GAP_RATIO * sideHz));
    }
}
