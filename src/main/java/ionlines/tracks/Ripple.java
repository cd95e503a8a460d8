package ionlines.tracks;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Side bands that were too weak for their frames to tell them from ions. Over many fillings they give themselves away:
 * they come in pairs, at the same distance from a stronger line, and only while that is there.
 */
final class Ripple {
    /** The harmonics of the mains and a synchrotron frequency lie below this. */
    private static final double MOST_HZ = 2000;

    private static final double MOST_POWER_SHARE = 0.5;

    /** Distances that agree to this share of a bin are the same. */
    private static final double TOLERANCE_BINS = 0.25;

    /** Chance makes pairs at any distance. Ripple makes them at one, in this share of the fillings or more. */
    private static final double LEAST_FILLING_SHARE = 0.1;

    /** Bounds the work in a crowded filling. */
    private static final int MAX_NEIGHBOURS = 64;

    private Ripple() {}

    /** Returns the carrier of each side band. Takes the tracks of each filling, by rising frequency. */
    static Map<KeptTrack, KeptTrack> carriers(List<List<KeptTrack>> fillings) {
        double toleranceHz = TOLERANCE_BINS
                * fillings.stream()
                        .flatMap(List::stream)
                        .mapToDouble(track -> track.place.binHz())
                        .max()
                        .orElse(0);
        double[] pairsHz = fillings.stream()
                .flatMapToDouble(tracks -> IntStream.range(0, tracks.size())
                        .boxed()
                        .flatMapToDouble(carrier -> pairsHz(tracks, carrier, toleranceHz)))
                .sorted()
                .toArray();
        int least = (int) Math.ceil(LEAST_FILLING_SHARE * fillings.size());
        NavigableSet<Double> ripplesHz = new TreeSet<>();
        for (int i = 0; i + least <= pairsHz.length && least > 0; i++) {
            if (pairsHz[i + least - 1] - pairsHz[i] < toleranceHz / 2) {
                ripplesHz.add(pairsHz[i + least / 2]);
                ripplesHz.add(2 * pairsHz[i + least / 2]);
            }
        }
        Map<KeptTrack, KeptTrack> carriers = new HashMap<>();
        for (List<KeptTrack> tracks : fillings) {
            for (int i = 0; i < tracks.size() && !ripplesHz.isEmpty(); i++) {
                KeptTrack carrier = tracks.get(i);
                for (KeptTrack weak : weaker(tracks, i)) {
                    double hertz = Math.abs(distanceHz(weak, carrier));
                    if (!ripplesHz
                            .subSet(hertz - toleranceHz, hertz + toleranceHz)
                            .isEmpty()) {
                        carriers.merge(weak, carrier, (a, b) -> a.meanPower > b.meanPower ? a : b);
                    }
                }
            }
        }
        return carriers;
    }

    private static double distanceHz(KeptTrack weak, KeptTrack carrier) {
        return weak.place.hertz() - carrier.place.hertz();
    }

    private static List<KeptTrack> weaker(List<KeptTrack> tracks, int index) {
        KeptTrack carrier = tracks.get(index);
        return tracks
                .subList(Math.max(0, index - MAX_NEIGHBOURS), Math.min(tracks.size(), index + MAX_NEIGHBOURS))
                .stream()
                .filter(track -> track.place.name().isEmpty()
                        && track.meanPower < MOST_POWER_SHARE * carrier.meanPower
                        && Math.abs(distanceHz(track, carrier)) < MOST_HZ
                        && track.place.isDuring(carrier.place))
                .toList();
    }

    private static DoubleStream pairsHz(List<KeptTrack> tracks, int index, double toleranceHz) {
        double[] distancesHz = weaker(tracks, index).stream()
                .mapToDouble(weak -> distanceHz(weak, tracks.get(index)))
                .toArray();
        return Arrays.stream(distancesHz)
                .filter(above -> above > toleranceHz
                        && Arrays.stream(distancesHz).anyMatch(below -> Math.abs(above + below) < toleranceHz));
    }
}
