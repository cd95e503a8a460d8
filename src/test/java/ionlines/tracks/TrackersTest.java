package ionlines.tracks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ionlines.counting.Decays;
import ionlines.model.Event;
import ionlines.model.Evidence;
import ionlines.model.Flag;
import ionlines.model.Line;
import ionlines.model.LineList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class TrackersTest {
    private static final Tracker.Settings SETTINGS = new Tracker.Settings(Optional.of(10.0), 3, 2e-4, 100);

    /** Of two ions, one is lost at 10 s. A reload at 12 s keeps the tracks, and one at 20 s does not. */
    private static List<LineList> lists() {
        Trackers trackers = new Trackers(new AtomicLong()::incrementAndGet);
        List<LineList> lists = new ArrayList<>();
        for (int seq = 0; seq < 40; seq++) {
            List<Line> lines = Arrays.stream(seq < 10 ? new double[] {1e7, 1.1e7} : new double[] {1e7})
                    .mapToObj(hertz -> new Line(hertz, 0.5, OptionalDouble.empty(), 1, 0.1, 10, "t", Map.of()))
                    .toList();
            Set<Flag> flags = seq == 12 || seq == 20 ? Set.of(Flag.RECONFIGURED) : Set.of();
            LineList list = new LineList(
                    "t", seq, Optional.empty(), seq, 1, OptionalDouble.empty(), "schottky", flags, 1, 0, lines);
            lists.add(trackers.follow(SETTINGS, List.of(seq < 20), list, Evidence.NONE, false));
        }
        return lists;
    }

    @Test
    void anEndThatWaitsForItsDaughterIsStillReported() {
        List<LineList> lists = lists();
        assertThat(lists).filteredOn(list -> !list.events().isEmpty()).containsExactly(lists.get(20));
        assertThat(lists.get(20).events()).singleElement().satisfies(event -> {
            assertThat(event.kind()).isEqualTo(Event.Kind.DISAPPEARED);
            assertThat(event.track()).isEqualTo(2);
            assertThat(event.atS()).isCloseTo(10, within(0.5));
        });
        assertThat(lists.get(19).lines().get(0).track()).hasValue(1);
        assertThat(lists.get(20).lines().get(0).track()).hasValue(3);
    }

    @Test
    void anIonWhoseTrackBeginsAnewIsNotWatchedTwiceOver() {
        SingleDecays decays = new SingleDecays(true);
        Injections injections = new Injections(SETTINGS, decays);
        lists().forEach(injections::add);
        injections.finish();
        // Each half is watched from its second frame's end.
        List<Decays> species =
                decays.results().stream().map(own -> own.decays().orElseThrow()).toList();
        assertThat(species.get(0).watchedS()).isCloseTo(2 * (20 - 2), within(0.01));
        assertThat(species).extracting(Decays::decays).containsExactly(0L, 1L);
    }
}
