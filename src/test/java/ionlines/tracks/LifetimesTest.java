package ionlines.tracks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ionlines.model.Line;
import ionlines.model.LineList;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import org.junit.jupiter.api.Test;

class LifetimesTest {
    @Test
    void eachInjectionAndEachRunHasItsOwnFit() {
        List<Lifetimes.Result> results = new ArrayList<>();
        List<Injection> injections = new ArrayList<>();
        Injections lifetimes = new Injections(new Tracker.Settings(Optional.empty(), 3, 2e-4, 3), injection -> {
            injections.add(injection);
            results.addAll(new Lifetimes(true).of(injection));
        });
        double[] decaysPerS = {0.1, 0.2, 0.3, 0.4};
        for (int seq = 0; seq < 40; seq++) {
            int sinceS = seq % 10;
            double power = Math.exp(-decaysPerS[seq / 10] * sinceS);
            Line line = new Line(1e7, 0.5, OptionalDouble.empty(), power, 0.01 * power, 10, "t", Map.of());
            LineList list = new LineList(
                    "t",
                    seq,
                    Optional.empty(),
                    seq % 20,
                    1,
                    OptionalDouble.of(sinceS),
                    "schottky",
                    Set.of(),
                    1,
                    0,
                    List.of(line));
            lifetimes.add(list);
            // MQTT may bring a list twice.
            lifetimes.add(list);
        }
        lifetimes.finish();
        assertThat(injections.stream().map(injection -> injection.triggerS().orElseThrow()))
                .containsExactly(0.0, 10.0, 0.0, 10.0);
        assertThat(results.stream()
                        .mapToDouble(result -> result.fit().decayPerS())
                        .toArray())
                .containsExactly(decaysPerS, within(1e-6));
        assertThat(results).allMatch(result -> result.fit().frames() == 10);
    }
}
