package ionlines.tracks;

import static org.assertj.core.api.Assertions.assertThat;

import ionlines.model.Event;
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
    private final Tracker tracker = new Tracker(new Tracker.Settings(Optional.of(10.0), 3, 2e-4));

    private LineList frame(int seq, double... hertz) {
        List<Line> lines = Arrays.stream(hertz)
                .sorted()
                .mapToObj(f -> new Line(1e7 + f, 0.5, OptionalDouble.empty(), 1, 0.1, 10, "t", Map.of()))
                .toList();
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
                        new Event(Event.Kind.APPEARED, 2, 10, 1e7 + 300, OptionalLong.empty()),
                        new Event(Event.Kind.JUMPED, 1, 10, 1e7, OptionalLong.of(2)),
                        new Event(Event.Kind.APPEARED, 3, 20, 1e7 + 50_000, OptionalLong.empty()),
                        new Event(Event.Kind.DISAPPEARED, 2, 20, 1e7 + 300, OptionalLong.empty()));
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
}
