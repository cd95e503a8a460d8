package ionlines.web;

import static org.assertj.core.api.Assertions.assertThat;

import ionlines.model.Flag;
import ionlines.model.Line;
import ionlines.model.LineList;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import org.junit.jupiter.api.Test;

class HistoryTest {
    private final History history = new History();
    private long seq;

    private static Line line(long track, double frequencyHz) {
        return new Line(frequencyHz, 1, OptionalDouble.empty(), 1, 1, 1, "fshr", Map.of()).onTrack(track);
    }

    private void add(double startS, Set<Flag> flags, Line... lines) {
        Optional<Instant> time = Optional.of(Instant.ofEpochSecond(seq));
        history.add(new LineList(
                "s", seq++, time, startS, 1, OptionalDouble.empty(), "schottky", flags, 1, 0, List.of(lines)));
    }

    @Test
    void aTracksHistoryEndsWithItsStream() {
        add(0, Set.of(), line(1, 10));
        add(1, Set.of(), line(1, 11));
        add(0, Set.of(), line(1, 50));
        add(1, Set.of(), line(1, 51));
        assertThat(history.json(3, 51, 0)).contains("\"frequency_hz\":[50.0,51.0]");
        assertThat(history.json(-1, 10, 2)).contains("\"frequency_hz\":[10.0,11.0]");
    }

    @Test
    void aDriftingLineIsFollowedAcrossAReloadFromEitherSide() {
        add(0, Set.of(), line(1, 10));
        add(1, Set.of(), line(1, 40));
        add(2, Set.of(Flag.RECONFIGURED), line(2, 10), line(3, 42));
        add(3, Set.of(), line(2, 10), line(3, 70));
        assertThat(List.of(history.json(0, 10, 0), history.json(3, 70, 0)))
                .allSatisfy(json ->
                        assertThat(json).contains("\"frequency_hz\":[10.0,40.0,42.0,70.0]", "\"reloads_s\":[2.0]"));
    }

    @Test
    void aNeighbourDoesNotStandInForALineThatIsMissed() {
        add(0, Set.of(), line(1, 10), line(2, 13));
        add(1, Set.of(), line(2, 13));
        add(2, Set.of(), line(1, 11), line(2, 13));
        assertThat(history.json(0, 10, 0)).contains("\"frequency_hz\":[10.0,11.0]");
    }

    @Test
    void listsWithoutLinesAreBoundedToo() {
        add(0, Set.of(Flag.RECONFIGURED), line(1, 10));
        while (seq < 20_000) {
            add((double) seq, Set.of());
        }
        assertThat(history.json(0, 10, 0)).contains("\"frequency_hz\":[]", "\"reloads_s\":[]");
    }
}
