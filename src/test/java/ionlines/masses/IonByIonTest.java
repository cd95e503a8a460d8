package ionlines.masses;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import ionlines.Rate;
import ionlines.ions.Identifier;
import ionlines.ions.Ion;
import ionlines.ions.MadeUpRing;
import ionlines.masses.MassResult.Mass;
import ionlines.masses.MassResult.Role;
import ionlines.model.InputException;
import ionlines.model.Line;
import ionlines.model.LineList;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Masses and optics from beam times whose ions come one at a time. */
class IonByIonTest {
    private record Outcome(MadeUpBeamTime truth, Survey survey, List<Mass> masses) {
        /** Returns the rows that are not doubtful. */
        Stream<Mass> sure() {
            return masses.stream().filter(mass -> mass.role() != Role.DOUBTFUL);
        }

        Stream<Mass> right() {
            return sure().filter(mass ->
                    truth.stored.containsKey(mass.ion()) && mass.excess().isPresent());
        }

        Optional<Mass> of(Ion ion) {
            return sure().filter(mass -> mass.ion().equals(ion)).findAny();
        }
    }

    private static List<Outcome> beamTimes(
            int count, Consumer<MadeUpBeamTime> change, Function<MadeUpBeamTime, Identifier> settings) {
        List<Optional<Outcome>> all = IntStream.range(0, count)
                .mapToObj(seed -> {
                    MadeUpBeamTime truth = new MadeUpBeamTime(seed, 16);
                    change.accept(truth);
                    try {
                        Survey survey = MadeUpBeamTime.survey(settings.apply(truth), truth.lists());
                        return Optional.of(
                                new Outcome(truth, survey, survey.masses().masses()));
                    } catch (InputException noScale) {
                        return Optional.<Outcome>empty();
                    }
                })
                .toList();
        Rate.share(all, Optional::isPresent).assertAtLeast("beam times with a scale", 0.95);
        return all.stream().flatMap(Optional::stream).toList();
    }

    private static List<Outcome> beamTimes(int count, Consumer<MadeUpBeamTime> change) {
        return beamTimes(count, change, MadeUpBeamTime::byReference);
    }

    private static Rate pull(List<Outcome> outcomes, Predicate<Mass> chosen) {
        return Rate.mean(
                        outcomes,
                        each -> each.right()
                                .filter(chosen)
                                .mapToDouble(mass -> Math.pow(each.truth().pull(mass), 2))
                                .sum(),
                        each -> (double) each.right().filter(chosen).count())
                .root();
    }

    private static void assertHonest(String scene, List<Outcome> outcomes) {
        Rate unknown = pull(outcomes, mass -> mass.role() == Role.UNKNOWN);
        Rate all = pull(outcomes, mass -> true);
        Rate phantoms = Rate.share(
                outcomes,
                each -> (double) each.sure()
                        .filter(mass -> !each.truth().stored.containsKey(mass.ion()))
                        .count(),
                each -> (double) each.sure().count());
        System.out.println(
                scene + ": pull " + unknown + " for unknown ions and " + all + " for all; never stored " + phantoms);
        unknown.assertNear("pull of the unknown ions", 1.025, 0.225);
        all.assertNear("pull of all ions", 1.025, 0.225);
        phantoms.assertAtMost("rows of ions that were never stored", 0.01);
        Rate.share(
                        outcomes,
                        each -> (double) each.right()
                                .filter(mass -> each.truth().stored.get(mass.ion()) >= 5)
                                .filter(mass -> Math.abs((double) mass.ions()
                                                        / each.truth().stored.get(mass.ion())
                                                - 1)
                                        <= 0.2)
                                .count(),
                        each -> (double) each.truth().stored.values().stream()
                                .filter(count -> count >= 5)
                                .count())
                .assertAtLeast("species of five ions or more that are found and counted", 0.9);
    }

    @Test
    void massesHaveTheErrorsOfTheirIons() {
        assertHonest("plain", beamTimes(12, truth -> {}));
    }

    @Tag("long")
    @Tag("statistics")
    @ParameterizedTest
    @ValueSource(doubles = {1.5e-4, 5e-4, 1.5e-3})
    void massesAndOpticsAreRightAtAnyMomentumSpread(double spread) {
        List<Outcome> outcomes = beamTimes(60, truth -> truth.momentumSpread = spread);
        assertHonest("spread " + spread, outcomes);
        List<Optics> optics = outcomes.stream()
                .flatMap(each -> each.survey().optics(OptionalDouble.empty()).stream())
                .toList();
        assertThat(optics).hasSizeGreaterThan(50);
        Rate.share(optics, each -> isNear(each.transitionGamma(), MadeUpBeamTime.TRANSITION_GAMMA))
                .assertNear("transition gamma within two errors", 0.95, 0.04);
        Rate.share(optics, each -> isNear(each.momentumSpread().orElseThrow(), spread))
                .assertNear("momentum spread within two errors", 0.95, 0.04);
    }

    private static boolean isNear(Line.Measured measured, double truth) {
        return Math.abs(measured.value() - truth) < 2 * measured.sigma();
    }

    static Stream<Named<Consumer<MadeUpBeamTime>>> scenes() {
        return Stream.of(
                Named.of("fields that jump by 20 ppm", truth -> truth.jitter = 4e-5),
                Named.of("an ion or none in each injection", truth -> truth.injections = 2000),
                Named.of("ten crowded injections", truth -> truth.injections = 10),
                Named.of("a false line in each list", truth -> truth.falseLines = 1),
                Named.of("a reference that came three times", truth -> truth.stored.put(truth.species.get(0), 3)),
                Named.of(
                        "flat-topped momenta",
                        truth -> truth.momentum = random -> Math.sqrt(12) * (random.nextDouble() - 0.5)));
    }

    @Tag("long")
    @Tag("statistics")
    @ParameterizedTest
    @MethodSource("scenes")
    void otherBeamTimesAreAsHonest(Consumer<MadeUpBeamTime> scene) {
        assertHonest("other", beamTimes(16, scene));
    }

    static Stream<Named<Consumer<MadeUpBeamTime>>> repeats() {
        return Stream.of(
                Named.of("four frames", truth -> truth.frames = 4),
                Named.of("three harmonics", truth -> truth.bandHz = 6e6),
                Named.of("two resonators", truth -> truth.bandsHz = List.of(245e6, 409e6)));
    }

    @ParameterizedTest
    @MethodSource("repeats")
    void anIonCountsOnceHoweverOftenItIsSeen(Consumer<MadeUpBeamTime> repeat) {
        List<Outcome> outcomes = beamTimes(4, repeat);
        assertHonest("repeated", outcomes);
        for (Outcome each : outcomes) {
            Mass reference = each.of(each.truth().species.get(0)).orElseThrow();
            assertThat(reference.lines()).isGreaterThan(3 * reference.ions() / 2);
        }
    }

    @Test
    void theRigidityStandsInForTheReference() {
        assertHonest("rigidity", beamTimes(6, truth -> {}, truth -> truth.ring.identifier(truth.candidates, 1e-3)));
    }

    @Test
    void aWrongRigidityIsRefused() {
        MadeUpBeamTime truth = new MadeUpBeamTime(1, 16);
        assertThatThrownBy(() -> MadeUpBeamTime.survey(truth.ring.identifier(truth.candidates, 7.7e-3), truth.lists()))
                .isInstanceOf(InputException.class)
                .hasMessageContainingAll("single ions", "ring.rigidity");
    }

    @Test
    void anIsomerThreeWidthsFromItsGroundStateIsMeasured() {
        List<Outcome> outcomes = beamTimes(8, truth -> {
            truth.jitter = 3e-7;
            truth.add(truth.isomer(truth.species.get(0), 100), 40);
        });
        Rate.share(
                        outcomes,
                        each -> each.of(each.truth().species.get(16))
                                .flatMap(Mass::excitationKev)
                                .filter(above ->
                                        above.sigma() < 20 && Math.abs(above.value() - 100) < 3 * above.sigma())
                                .isPresent())
                .assertAtLeast("found", 0.9);
    }

    /** Each calibrant is a line of a hundred ions in each injection, and each unknown ion comes once. */
    @Test
    void oneIonAmongLinesOfManyHasTheErrorOfOneIon() {
        List<Double> pulls = new ArrayList<>();
        for (int seed = 0; seed < 10; seed++) {
            MadeUpBeamTime truth = new MadeUpBeamTime(seed, 16);
            truth.injections = 5;
            truth.falseLines = 0;
            truth.manyAtOnce = 100;
            truth.stored.replaceAll((ion, count) -> ion.unknown() ? 1 : 500);
            Survey survey = truth.survey();
            for (Mass mass : survey.masses().masses()) {
                if (mass.role() == Role.UNKNOWN) {
                    assertThat(mass.ions()).isEqualTo(1);
                    pulls.add(truth.pull(mass));
                } else if (mass.role() == Role.CALIBRANT) {
                    assertThat(mass.ions()).isZero();
                }
            }
        }
        assertThat(pulls).hasSizeGreaterThan(15);
        Rate.mean(pulls, pull -> pull * pull, pull -> 1).root().assertNear("pull", 1, 0.2);
    }

    @Test
    void theFramesOfSingleIonsCountInPlaceOfTheirStack() {
        MadeUpBeamTime truth = new MadeUpBeamTime(2, 16);
        List<LineList> lists = new ArrayList<>(truth.lists());
        Survey frames = MadeUpBeamTime.survey(truth.byReference(), lists);
        lists.add(MadeUpRing.stackOf(lists.get(0), truth.injections));
        Survey both = MadeUpBeamTime.survey(truth.byReference(), lists);
        assertThat(both.lists().repeated()).isEqualTo(1);
        assertThat(both.masses()).isEqualTo(frames.masses());
        assertThat(both.optics(OptionalDouble.empty())
                        .orElseThrow()
                        .momentumSpread()
                        .orElseThrow()
                        .value())
                .isCloseTo(truth.momentumSpread, withinPercentage(20));
    }
}
