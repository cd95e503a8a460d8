package ionlines.tracks;

import ionlines.model.Line;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Keeps the mean decay of each of a station's species up to date, injection by injection. */
public final class MeanDecays {
    /** Further species get a mean of their own each time. */
    private static final int MAX_SPECIES = 100_000;

    /** So many species to either side of a line without a name may be its own. */
    private static final int MAX_NEAR = 8;

    private final Map<String, MeanDecay> named = new HashMap<>();
    private final NavigableMap<Double, MeanDecay> unnamed = new TreeMap<>();

    /** Adds the fits of an injection, and returns the mean that each belongs to. */
    public Map<Lifetimes.Result, MeanDecay> add(Injection injection, List<Lifetimes.Result> results) {
        Map<Lifetimes.Result, Whereabouts> places = new LinkedHashMap<>();
        results.forEach(result -> places.put(result, Whereabouts.of(result.series(), injection)));
        Map<Lifetimes.Result, Double> distancesHz = new HashMap<>();
        places.forEach((result, place) -> distancesHz.put(
                result,
                nearest(place)
                        .map(near -> Math.abs(near.getKey() - place.hertz()))
                        .orElse(Double.MAX_VALUE)));
        Map<Lifetimes.Result, MeanDecay> means = new HashMap<>();
        // The nearest lines choose first.
        for (Lifetimes.Result result :
                results.stream().sorted(Comparator.comparing(distancesHz::get)).toList()) {
            Whereabouts place = Objects.requireNonNull(places.get(result));
            MeanDecay mean = (place.name().isPresent()
                            ? place.name().map(named::get)
                            : nearest(place).map(Map.Entry::getValue))
                    .orElseGet(() -> begin(result.series().line(), place));
            mean.add(place, result.fit());
            means.put(result, mean);
        }
        return means;
    }

    private Optional<Map.Entry<Double, MeanDecay>> nearest(Whereabouts place) {
        return Stream.of(unnamed.headMap(place.hertz(), false).descendingMap(), unnamed.tailMap(place.hertz(), true))
                .flatMap(side -> Stream.iterate(
                                side.firstEntry(), Objects::nonNull, near -> side.higherEntry(near.getKey()))
                        .limit(MAX_NEAR))
                .filter(near -> Math.abs(near.getKey() - place.hertz()) <= Species.mostApartHz(place)
                        && near.getValue().couldBe(place))
                .min(Comparator.comparingDouble(near -> Math.abs(near.getKey() - place.hertz())));
    }

    private MeanDecay begin(Line line, Whereabouts place) {
        MeanDecay mean = new MeanDecay(line, place);
        if (named.size() + unnamed.size() < MAX_SPECIES) {
            place.name().ifPresentOrElse(name -> named.put(name, mean), () -> unnamed.putIfAbsent(place.hertz(), mean));
        }
        return mean;
    }

    /** Returns them by rising frequency. */
    public Stream<MeanDecay> all() {
        return Stream.concat(named.values().stream(), unnamed.values().stream())
                .sorted(Comparator.comparingDouble(mean -> mean.line().frequencyHz()));
    }
}
