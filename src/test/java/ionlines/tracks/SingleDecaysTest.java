package ionlines.tracks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ionlines.counting.Decays;
import ionlines.model.Event;
import ionlines.model.Line;
import ionlines.model.LineList;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SingleDecaysTest {
    @ParameterizedTest
    @CsvSource({"6,0.08", "20,0.012"})
    void aDecayIsTimedWithoutBiasAndLinkedToItsDaughter(double snrDb, double rmsS) {
        SplittableRandom random = new SplittableRandom(1);
        int ions = 60;
        List<Double> lateS = new ArrayList<>();
        double pulls = 0;
        for (int ion = 0; ion < ions; ion++) {
            double decayS = random.nextDouble(2, 3);
            List<Event> jumps = SingleIon.lists(snrDb, decayS, random.nextDouble(-600, 600), 26, random).stream()
                    .flatMap(list -> list.events().stream())
                    .filter(event -> event.kind() == Event.Kind.JUMPED)
                    .toList();
            if (jumps.size() == 1 && Math.abs(jumps.get(0).frequencyHz() - SingleIon.PARENT_HZ) < 50) {
                lateS.add(jumps.get(0).atS() - decayS);
                pulls += Math.pow((jumps.get(0).atS() - decayS) / jumps.get(0).sigmaS(), 2);
            }
        }
        assertThat(lateS).hasSizeGreaterThanOrEqualTo(ions * 9 / 10);
        assertThat(lateS.stream().mapToDouble(s -> s).average().orElseThrow()).isCloseTo(0, within(rmsS / 3));
        assertThat(Math.sqrt(lateS.stream().mapToDouble(s -> s * s).average().orElseThrow()))
                .isLessThan(rmsS);
        assertThat(Math.sqrt(pulls / lateS.size())).isBetween(0.7, 1.35);
    }

    @Test
    void aWeakTrackLivesThroughFramesThatGiveNoLine() {
        // Half of the frames give no line. Three of those in a row, which would end a track, come a dozen times a run.
        // One run in six breaks its track all the same.
        int runs = 30;
        long tracks = 0;
        for (int seed = 0; seed < runs; seed++) {
            List<LineList> lists = SingleIon.lists(4.5, 1e9, 0, 200, new SplittableRandom(seed));
            assertThat(lists).filteredOn(list -> list.lines().isEmpty()).hasSizeGreaterThan(60);
            tracks += lists.stream()
                    .flatMap(list -> list.lines().stream())
                    .filter(line -> Math.abs(line.frequencyHz() - SingleIon.PARENT_HZ) < 50)
                    .map(Line::track)
                    .distinct()
                    .count();
        }
        assertThat((double) tracks / runs).isBetween(1.0, 1.4);
    }

    private static void record(Injections injections, int frames, IntToDoubleFunction power) {
        for (int seq = 0; seq < frames; seq++) {
            Line line = new Line(1e7, 0.1, OptionalDouble.empty(), power.applyAsDouble(seq), 0.05, 10, "t", Map.of());
            injections.add(new LineList(
                    "t",
                    seq,
                    Optional.empty(),
                    seq,
                    1,
                    OptionalDouble.empty(),
                    "schottky",
                    Set.of(),
                    8,
                    0,
                    line.power() > 0 ? List.of(line) : List.of()));
        }
    }

    @Tag("long")
    @Tag("statistics")
    @ParameterizedTest
    @CsvSource({"5,30", "16,16"})
    void theHalfLifeOf200IonsHoldsWhetherOrNotTheyOutliveTheRecord(double halfLifeS, int frames) {
        SplittableRandom random = new SplittableRandom(frames);
        int experiments = 60;
        double sum = 0;
        double pulls = 0;
        for (int experiment = 0; experiment < experiments; experiment++) {
            Tracker.Settings tracking = new Tracker.Settings(Optional.empty(), 3, 2e-4, 0);
            SingleDecays decays = new SingleDecays(true);
            Injections injections = new Injections(tracking, decays);
            for (int ion = 0; ion < 200; ion++) {
                double decayS = halfLifeS / Math.log(2) * random.nextExponential();
                record(injections, frames, seq -> Math.max(0, Math.min(1, decayS - seq)));
            }
            injections.finish();
            Decays result = decays.results().get(0).decays().orElseThrow();
            double foundS = Math.log(2) / result.perS();
            sum += foundS;
            pulls += Math.pow((foundS - halfLifeS) / (foundS * result.sigmaPerS() / result.perS()), 2);
        }
        assertThat(sum / experiments / halfLifeS).isCloseTo(1, within(0.03));
        assertThat(Math.sqrt(pulls / experiments)).isBetween(0.8, 1.25);
    }

    @Test
    void aLineOfManyIonsIsLeftOut() {
        SingleDecays decays = new SingleDecays(true);
        Injections injections = new Injections(SingleIon.TRACKING, decays);
        record(injections, 40, seq -> 1);
        record(injections, 40, seq -> seq < 20 ? 10 * Math.exp(-0.1 * seq) : 0);
        injections.finish();
        assertThat(decays.results())
                .singleElement()
                .matches(result -> result.leftOut() == 1
                        && result.decays()
                                .filter(own -> own.ions() == 1 && own.decays() == 0)
                                .isPresent());
    }
}
