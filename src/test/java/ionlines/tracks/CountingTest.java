package ionlines.tracks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ionlines.Rate;
import ionlines.Seeds;
import ionlines.counting.Decays;
import ionlines.counting.Staircase;
import ionlines.model.Line;
import ionlines.model.LineList;
import ionlines.tracks.CooledIons.Run;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CountingTest {
    /** With {@code -Dionlines.trials=100}, this prints figures as in docs/verification.md. */
    private static final int TRIALS = Integer.getInteger("ionlines.trials", 12);

    private static final CooledIons RING = new CooledIons(32, 20, 4, 0, 0);

    /** What was counted, and the true ions, decays and time. */
    private record Outcome(Decays found, double[] truth) {}

    private static List<Run> runs(int fillings, double mean, IntFunction<Run> filling, SplittableRandom random) {
        return IntStream.range(0, fillings)
                .map(i -> CooledIons.poisson(mean, random))
                .filter(ions -> ions > 0)
                .mapToObj(filling)
                .toList();
    }

    private static CountedSpecies only(List<Run> runs) {
        List<CountedSpecies> species = CooledIons.counted(runs);
        assertThat(species).hasSize(1);
        return species.get(0);
    }

    private static void assertTrue(CooledIons ring, int trials, double mean, boolean samples, double bias) {
        SplittableRandom random = Seeds.random(Math.round(10 * mean));
        List<Outcome> outcomes = new ArrayList<>();
        for (int trial = 0; trial < trials; trial++) {
            List<Run> runs = runs(
                    (int) Math.min(100, 75 / mean),
                    mean,
                    ions -> samples ? ring.fromSamples(ions, random) : ring.fromPowers(ions, random),
                    random);
            outcomes.add(new Outcome(only(runs).decays().orElseThrow(), ring.truth(runs)));
        }
        // Against the same ions' true times, so that the chance in their decay cancels.
        double[] ratios = outcomes.stream()
                .mapToDouble(own -> own.found().perS() * own.truth()[2] / own.truth()[1])
                .toArray();
        double ratio = Arrays.stream(ratios).average().orElseThrow();
        double error = Math.sqrt(
                Arrays.stream(ratios).map(own -> Math.pow(own - ratio, 2)).sum() / (trials * (trials - 1)));
        double pull = Math.sqrt(outcomes.stream()
                .mapToDouble(own -> Math.pow(
                        (own.found().perS() - 1 / ring.lifeS()) / own.found().sigmaPerS(), 2))
                .average()
                .orElseThrow());
        double ions = outcomes.stream()
                .mapToDouble(own -> own.found().ions() / own.truth()[0])
                .average()
                .orElseThrow();
        if (trials > 12) {
            System.out.printf(
                    "%s, mean %s: ions %.3f, rate %.3f +- %.3f, pull %.2f%n", ring, mean, ions, ratio, error, pull);
        }
        double slack = 2.6 / Math.sqrt(2 * trials);
        assertThat(ratio).as("rate").isCloseTo(1, within(bias + 2.6 * error));
        assertThat(ions).as("ions").isCloseTo(1, within(0.07));
        assertThat(pull).as("pull").isBetween(0.8 - slack, 1.25 + slack);
    }

    @Tag("long")
    @Tag("statistics")
    @ParameterizedTest
    @ValueSource(doubles = {0.5, 2.5, 5})
    void ionsThatShareALineAreCountedFromSamples(double mean) {
        assertTrue(RING, TRIALS, mean, true, 0.03);
    }

    @ParameterizedTest
    @CsvSource({"4,0", "1,0", "0,5", "0,1"})
    void beatsDoNotChangeTheCount(double wanderHz, double spreadHz) {
        assertTrue(new CooledIons(32, 20, wanderHz, spreadHz, 0), 12, 2.5, false, 0.03);
    }

    @ParameterizedTest
    @ValueSource(doubles = {25, 60})
    void sideBandsAreNoIons(double rippleHz) {
        CooledIons ring = new CooledIons(24, 20, 4, 0, rippleHz);
        SplittableRandom random = Seeds.random(2);
        List<Run> runs =
                Stream.generate(() -> ring.fromSamples(1, random)).limit(16).toList();
        Decays found = only(runs).decays().orElseThrow();
        assertThat((double) found.ions()).isCloseTo(ring.truth(runs)[0], within(1.0));
        assertThat((double) found.decays()).isCloseTo(ring.truth(runs)[1], within(1.0));
    }

    /** Makes fillings of 30 frames. A species' power is a function of the filling and the frame, and zero gives no line. */
    private static List<Run> exact(int fillings, Map<Double, ToDoubleBiFunction<Integer, Integer>> species) {
        return IntStream.range(0, fillings)
                .mapToObj(filling -> new Run(
                        IntStream.range(0, 30)
                                .mapToObj(frame -> CooledIons.list(
                                        frame,
                                        new TreeMap<>(species)
                                                .entrySet().stream()
                                                        .filter(own ->
                                                                own.getValue().applyAsDouble(filling, frame) > 0)
                                                        .map(own -> CooledIons.line(
                                                                245e6 + own.getKey(),
                                                                own.getValue().applyAsDouble(filling, frame),
                                                                0.01))
                                                        .toList()))
                                .toList(),
                        new double[0]))
                .toList();
    }

    @Test
    void sideBandsFarFromTheirCarrierFoundNoSpecies() {
        ToDoubleBiFunction<Integer, Integer> ion = (filling, frame) -> frame < 8 + 2 * filling ? 1 : 0;
        List<CountedSpecies> species = CooledIons.counted(exact(
                8,
                Map.of(
                        0.0,
                        ion,
                        -600.0,
                        (filling, frame) -> 0.1 * ion.applyAsDouble(filling, frame),
                        600.0,
                        (filling, frame) -> 0.1 * (filling % 2) * ion.applyAsDouble(filling, frame),
                        1900.0,
                        (filling, frame) -> 0.1)));
        assertThat(species).extracting(own -> own.line().frequencyHz() - 245e6).containsExactly(0.0, 1900.0);
        assertThat(species)
                .extracting(own -> own.decays().orElseThrow().decays())
                .containsExactly(8L, 0L);
    }

    @Test
    void aDaughterCloseToItsParentIsAnotherSpecies() {
        List<CountedSpecies> species = CooledIons.counted(exact(
                6,
                Map.of(
                        0.0,
                        (filling, frame) -> frame < 8 + filling ? 1 : 0,
                        250.0,
                        (filling, frame) -> frame < 8 + filling ? 0 : 1)));
        assertThat(species)
                .extracting(own -> own.decays().orElseThrow().decays())
                .containsExactly(6L, 0L);
    }

    @Test
    void theDumpOfALoneIonIsNoDecay() {
        // The beam goes after 20 of 30 frames. Only in every other filling did that end the injection.
        List<LineList> lists = new ArrayList<>();
        for (int frame = 0; frame < 181; frame++) {
            int since = frame % 30;
            boolean ended = since >= 20 && frame / 30 % 2 == 0;
            List<Line> lines = since < 20 ? List.of(CooledIons.line(245e6, 1, 0.01)) : List.of();
            lists.add(new LineList(
                    "t",
                    frame,
                    Optional.empty(),
                    frame,
                    1,
                    ended ? OptionalDouble.empty() : OptionalDouble.of(since),
                    "schottky",
                    Set.of(),
                    32,
                    0,
                    lines));
        }
        Decays found = only(List.of(new Run(lists, new double[0]))).decays().orElseThrow();
        assertThat(found.decays()).isZero();
        assertThat(found.watchedS()).isCloseTo(6 * 18, within(0.1));
    }

    @Test
    void eachDecayIsTimedWithinItsError() {
        SplittableRandom random = Seeds.random(3);
        List<Run> runs = runs(120, 2, ions -> RING.fromPowers(ions, random), random);
        List<Double> pulls = new ArrayList<>();
        only(runs).staircases().forEach(counted -> {
            double[] trueS = Arrays.stream(
                            runs.get((int) counted.injection().number() - 1).endsS())
                    .filter(endS -> endS > 2 && endS < RING.frames())
                    .sorted()
                    .toArray();
            List<Staircase.Step> steps = counted.staircase().steps();
            for (int i = 0; i < trueS.length && steps.size() == trueS.length; i++) {
                pulls.add((steps.get(i).atS() - trueS[i]) / steps.get(i).sigmaS());
            }
        });
        assertThat((double) pulls.size()).isGreaterThan(0.6 * RING.truth(runs)[1]);
        Rate.share(pulls, pull -> Math.abs(pull) < 1).assertNear("within one error", 0.75, 0.1);
        Rate.share(pulls, pull -> pull > 0).assertNear("late", 0.5, 0.05);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 3, 10})
    void theIntervalOfCountedIonsCoversTheTruth(int expected) {
        // Each ion is watched for ten frames.
        int fillings = expected < 10 ? 6 : 16;
        CooledIons ring = new CooledIons(12, -10 / Math.log1p(-(double) expected / fillings), 4, 0, 0);
        SplittableRandom random = Seeds.random(expected);
        List<Decays> trials = Stream.generate(() -> Stream.generate(() -> ring.fromPowers(1, random))
                        .limit(fillings)
                        .toList())
                .limit(150)
                .flatMap(runs -> CooledIons.counted(runs).stream())
                .flatMap(species -> species.decays().stream())
                .toList();
        assertThat(trials).hasSizeGreaterThan(145);
        Rate.share(trials, own -> own.lowPerS() < 1 / ring.lifeS() && 1 / ring.lifeS() < own.highPerS())
                .assertNear("coverage", 0.71, 0.09);
    }

    @Test
    void whereStepsCannotBeToldApartTheAreaIsFitted() {
        SplittableRandom random = Seeds.random(4);
        List<CountedSpecies> trials = Stream.generate(
                        () -> only(runs(3, 100, ions -> RING.fromPowers(ions, random), random)))
                .limit(20)
                .toList();
        Rate.share(trials, species -> species.area().isPresent()).assertAtLeast("by the area", 0.95);
        List<DecayFit> fits =
                trials.stream().flatMap(species -> species.area().stream()).toList();
        assertThat(fits.stream()
                        .mapToDouble(fit -> fit.decayPerS() * RING.lifeS())
                        .average()
                        .orElseThrow())
                .isCloseTo(1, within(0.06));
        Rate.share(fits, fit -> Math.abs(fit.decayPerS() - 1 / RING.lifeS()) < 2 * fit.sigmaPerS())
                .assertAtLeast("within two errors", 0.9);
    }
}
