package ionlines.tracks;

import static org.assertj.core.api.Assertions.assertThat;

import ionlines.model.Event;
import ionlines.model.Flag;
import ionlines.model.Line;
import ionlines.model.LineList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TrackerTest {
    private static final double FRAME_SIGMA_S = 1 / Math.sqrt(12);

    private final Tracker tracker = new Tracker(new Tracker.Settings(Optional.of(10.0), 3, 2e-4, 3));

    private LineList frame(int seq, double... hertz) {
        List<Line> lines = Arrays.stream(hertz)
                .sorted()
                .mapToObj(f -> new Line(1e7 + f, 0.5, OptionalDouble.empty(), 1, 0.1, 10, "t", Map.of()))
                .toList();
        return follow(seq, lines);
    }

    private LineList follow(int seq, List<Line> lines) {
        return tracker.follow(new LineList(
                "t", seq, Optional.empty(), seq, 1, OptionalDouble.empty(), "schottky", Set.of(), 1, 0, lines));
    }

    @Test
    void idsLastThroughDriftAndShortAbsences() {
        for (int seq = 0; seq < 60; seq++) {
            double drift = 0.3 * seq * seq;
            LineList list = seq % 10 >= 7 ? frame(seq, drift) : frame(seq, drift, drift + 100);
            assertThat(list.events()).isEmpty();
            assertThat(list.lines().stream().map(line -> line.track().orElseThrow()))
                    .isEqualTo(seq % 10 >= 7 ? List.of(1L) : List.of(1L, 2L));
        }
    }

    @Test
    void beginningsEndsAndJumpsAreEvents() {
        List<Event> events = IntStream.range(0, 30)
                .mapToObj(seq -> seq < 10 ? frame(seq, 0) : seq < 20 ? frame(seq, 300) : frame(seq, 50_000))
                .flatMap(list -> list.events().stream())
                .toList();
        assertThat(events)
                .containsExactly(
                        new Event(Event.Kind.APPEARED, 2, 10, 0, 1e7 + 300, OptionalLong.empty()),
                        new Event(Event.Kind.JUMPED, 1, 10, FRAME_SIGMA_S, 1e7, OptionalLong.of(2)),
                        new Event(Event.Kind.APPEARED, 3, 20, 0, 1e7 + 50_000, OptionalLong.empty()),
                        new Event(Event.Kind.DISAPPEARED, 2, 20, FRAME_SIGMA_S, 1e7 + 300, OptionalLong.empty()));
    }

    private static List<Long> ids(LineList list) {
        return list.lines().stream().map(line -> line.track().orElseThrow()).toList();
    }

    @Test
    void idsSurviveStepsOfTheBeamAndASpurKeepsItsOwn() {
        for (int seq = 0; seq < 30; seq++) {
            double shift = seq < 10 ? 0 : seq < 20 ? 170 : -60;
            LineList list = frame(seq, shift, shift + 330, shift + 510, shift + 1200, 5000);
            assertThat(ids(list)).containsExactly(1L, 2L, 3L, 4L, 5L);
            assertThat(list.events()).isEmpty();
        }
    }

    @Test
    void idsSurviveACrossingInWhichBothAreOneLine() {
        for (int seq = 0; seq < 40; seq++) {
            double rising = 2.0 * (seq - 20);
            Line both = new Line(1e7 + rising / 2, 0.5, OptionalDouble.empty(), 2, 0.1, 10, "t", Map.of());
            LineList list = Math.abs(rising) < 7 ? follow(seq, List.of(both)) : frame(seq, 0, rising);
            assertThat(list.events()).isEmpty();
            if (list.lines().size() == 2) {
                assertThat(ids(list)).isEqualTo(rising < 0 ? List.of(1L, 2L) : List.of(2L, 1L));
            }
        }
    }

    @Test
    void aLoneLineThatMovesFastIsKnownByItsSlope() {
        for (int seq = 0; seq < 12; seq++) {
            double away = 3000 * Math.exp(-seq / 2.0);
            Line line = new Line(1e7 + away, 0.5, OptionalDouble.empty(), 1, 0.1, 10, "t", Map.of())
                    .with(Line.Extra.DRIFT_HZ_PER_S, new Line.Measured(-away / 2, 1));
            assertThat(ids(follow(seq, List.of(line)))).containsExactly(1L);
        }
    }

    @ParameterizedTest
    @CsvSource({"100,0.03,0.8", "3000,0.05,0.8", "1000000,0.05,0.55"})
    void decayErrorsCoverMeasurementAndChance(int ions, double relativeError, double leastPull) {
        // With very many ions the error still allows for a walk too small to be seen, and so is on the safe side.
        Random random = new Random(ions);
        double squares = 0;
        int trials = 200;
        for (int trial = 0; trial < trials; trial++) {
            List<DecayFit.Point> points = new ArrayList<>();
            double left = ions;
            for (int i = 0; i < 60; i++) {
                double power = left * (1 + relativeError * random.nextGaussian());
                points.add(new DecayFit.Point(i, power, relativeError * power));
                double share = -Math.expm1(-0.03);
                left -= left * share + Math.sqrt(left * share * (1 - share)) * random.nextGaussian();
            }
            DecayFit fit = DecayFit.of(points).orElseThrow();
            squares += Math.pow((fit.decayPerS() - 0.03) / fit.sigmaPerS(), 2);
        }
        assertThat(Math.sqrt(squares / trials)).isBetween(leastPull, 1.25);
    }

    @Test
    void failedListsAreNoAbsence() {
        frame(0, 0);
        for (int seq = 1; seq < 10; seq++) {
            LineList failed = new LineList(
                    "t",
                    seq,
                    Optional.empty(),
                    seq,
                    1,
                    OptionalDouble.empty(),
                    "schottky",
                    Set.of(Flag.FAILED),
                    1,
                    0,
                    List.of());
            assertThat(tracker.follow(failed).events()).isEmpty();
        }
        assertThat(ids(frame(10, 0))).containsExactly(1L);
    }

    @Test
    void aLineThatEndsEarlyInADriftingFrameKeepsItsTrack() {
        Line line = frame(0, 0, 60).lines().get(1);
        frame(1, 0, 60);
        Line early = line.at(1e7 - 20).with(Line.Extra.BEAM_OFFSET_HZ, new Line.Measured(-80, 0));
        LineList list = follow(2, List.of(early, line.at(1e7)));
        assertThat(ids(list)).containsExactly(2L, 1L);
        assertThat(list.lines()).extracting(Line::frequencyHz).containsExactly(1e7 - 20, 1e7);
    }
}
