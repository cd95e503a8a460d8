package ionlines.tracks;

import ionlines.counting.Filling;
import ionlines.linalg.Medians;
import ionlines.model.Event;
import ionlines.model.Line;
import ionlines.model.LineList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The decay constants of species that come a few ions at a time, from all injections together. The power of a species is
 * that of all its lines in a frame, so it is the same whether its ions share a line or each have their own.
 */
public final class SingleDecays implements Injections.Listener {
    /** Of a filling's object and its first list, roughly. */
    private static final int FILLING_BYTES = 1000;

    /** One injection. */
    private static final class Kept {
        final Injection injection;
        final List<KeptTrack> tracks;

        /** When the next injection came, and whether the ring was known to be empty before. */
        double nextS = Double.POSITIVE_INFINITY;

        boolean dumped;

        Kept(Injection whole, List<KeptTrack> tracks) {
            LineList bare = whole.first().with(List.of(), List.of());
            injection = new Injection(whole.number(), bare, whole.edgesS(), whole.blind(), List.of());
            this.tracks = tracks;
        }
    }

    private final boolean response;
    private final List<Kept> fillings = new ArrayList<>();
    private final Map<Long, Line.Measured> ends = new HashMap<>();
    private @Nullable Kept triggered;
    private int firstOfRun;
    private long bytes;

    /** {@code response} says whether the power of a line that moves is divided by the noise under it. */
    public SingleDecays(boolean response) {
        this.response = response;
    }

    @Override
    public void injection(Injection injection) {
        Kept kept = new Kept(
                injection,
                injection.tracks().stream()
                        .map(series -> new KeptTrack(series, injection))
                        .sorted(Comparator.comparingDouble(track -> track.place.hertz()))
                        .toList());
        if (triggered != null) {
            triggered.nextS = injection.triggerS().orElse(triggered.nextS);
            triggered.dumped |= injection.triggerS().isEmpty();
        }
        triggered = injection.triggerS().isPresent() ? kept : triggered;
        if (!kept.tracks.isEmpty()) {
            fillings.add(kept);
            bytes += FILLING_BYTES
                    + (long) Double.BYTES * injection.edgesS().length
                    + kept.tracks.stream().mapToLong(KeptTrack::bytes).sum();
        }
    }

    @Override
    public void event(Event event) {
        if (event.kind() != Event.Kind.APPEARED) {
            ends.put(event.track(), new Line.Measured(event.atS(), event.sigmaS()));
        }
    }

    @Override
    public void endOfRun() {
        fillings.subList(firstOfRun, fillings.size()).stream()
                .flatMap(kept -> kept.tracks.stream())
                .forEach(track -> track.end =
                        Optional.ofNullable(ends.get(track.line.track().orElseThrow())));
        firstOfRun = fillings.size();
        ends.clear();
        triggered = null;
    }

    /** Returns the memory that it holds, roughly. */
    public long bytes() {
        return bytes;
    }

    /** Returns the species by rising frequency. */
    public List<CountedSpecies> results() {
        Map<KeptTrack, KeptTrack> carriers =
                Ripple.carriers(fillings.stream().map(kept -> kept.tracks).toList());
        List<KeptTrack> all =
                fillings.stream().flatMap(kept -> kept.tracks.stream()).toList();
        List<List<KeptTrack>> species = Species.of(
                all.stream()
                        .filter(track -> track.isLasting() && !carriers.containsKey(track))
                        .toList(),
                track -> track.place);
        Map<KeptTrack, Integer> owners = owners(species, all, carriers);
        List<Map<Kept, List<KeptTrack>>> members = species.stream()
                .<Map<Kept, List<KeptTrack>>>map(own -> new LinkedHashMap<>())
                .toList();
        for (Kept kept : fillings) {
            for (KeptTrack track : kept.tracks) {
                Optional.ofNullable(owners.get(track))
                        .ifPresent(owner -> members.get(owner)
                                .computeIfAbsent(kept, key -> new ArrayList<>())
                                .add(track));
            }
        }
        double pauseS = pauseS();
        return IntStream.range(0, species.size())
                .mapToObj(i -> CountedSpecies.of(Species.middle(species.get(i)).line, stays(members.get(i), pauseS)))
                .flatMap(Optional::stream)
                .toList();
    }

    /** Numbers each track by its species. A side band goes with its carrier, and a short track with the nearest line. */
    private static Map<KeptTrack, Integer> owners(
            List<List<KeptTrack>> species, List<KeptTrack> all, Map<KeptTrack, KeptTrack> carriers) {
        Map<KeptTrack, Integer> owners = new HashMap<>();
        NavigableMap<Double, Integer> byPlace = new TreeMap<>();
        for (int i = 0; i < species.size(); i++) {
            for (KeptTrack track : species.get(i)) {
                owners.put(track, i);
                byPlace.put(track.place.hertz(), i);
            }
        }
        for (KeptTrack track : all) {
            double hertz = carriers.getOrDefault(track, track).place.hertz();
            Stream.of(byPlace.floorEntry(hertz), byPlace.ceilingEntry(hertz))
                    .filter(near -> near != null && Math.abs(near.getKey() - hertz) <= Species.reachHz(track.place))
                    .min(Comparator.comparingDouble(near -> Math.abs(near.getKey() - hertz)))
                    .ifPresent(near -> owners.putIfAbsent(track, near.getValue()));
        }
        return owners;
    }

    /** The dump of a lone ion looks like its decay. It comes as long before the next injection as those that were seen. */
    private double pauseS() {
        double[] pausesS = fillings.stream()
                .filter(kept -> kept.dumped && Double.isFinite(kept.nextS))
                .mapToDouble(kept -> kept.nextS - kept.injection.endS())
                .toArray();
        return pausesS.length == 0 ? Double.NEGATIVE_INFINITY : Medians.of(pausesS, 0, pausesS.length);
    }

    private List<CountedSpecies.Stay> stays(Map<Kept, List<KeptTrack>> members, double pauseS) {
        List<KeptTrack> all = members.values().stream().flatMap(List::stream).toList();
        boolean overFloor = response
                && all.stream().anyMatch(track -> track.moved)
                && all.stream().allMatch(KeptTrack::hasFloors);
        List<CountedSpecies.Stay> stays = new ArrayList<>();
        members.forEach((kept, tracks) -> {
            double[] edgesS = Arrays.stream(kept.injection.edgesS())
                    .filter(edgeS -> kept.dumped || edgeS <= kept.nextS - pauseS)
                    .toArray();
            double[] powers = new double[Math.max(0, edgesS.length - 1)];
            Arrays.setAll(powers, frame -> kept.injection.blind().get(frame) ? Double.NaN : 0);
            tracks.forEach(track -> track.addTo(powers, overFloor));
            Filling filling = new Filling(
                    edgesS,
                    powers,
                    tracks.stream()
                            .mapToDouble(track ->
                                    track.threshold(kept.injection.first().averages(), overFloor))
                            .min()
                            .orElseThrow());
            if (filling.isWatched()) {
                stays.add(new CountedSpecies.Stay(kept.injection, filling, tracks));
            }
        });
        return stays;
    }
}
