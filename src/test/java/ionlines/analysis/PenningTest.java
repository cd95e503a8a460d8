package ionlines.analysis;

import static org.assertj.core.api.Assertions.assertThat;

import ionlines.Rate;
import ionlines.Seeds;
import ionlines.analysis.PenningTrap.Seen;
import ionlines.dsp.Window;
import ionlines.fit.PointResponse;
import ionlines.fit.ResonatorFit;
import ionlines.model.Flag;
import ionlines.model.Line;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class PenningTest {
    /** The ways in which a trap's noise reaches the program. */
    enum Way {
        SPECTRUM,
        WINDOWED_SPECTRUM,
        SCHOTTKY;

        Seen analyse(PenningTrap trap, int seed) {
            return switch (this) {
                case SPECTRUM -> trap.spectrum(seed);
                case WINDOWED_SPECTRUM -> trap.windowed(seed);
                case SCHOTTKY -> trap.schottky(seed);
            };
        }
    }

    private static final List<Consumer<PenningTrap>> SCENES = List.of(
            trap -> trap.ions(),
            trap -> trap.ions(1.3, 8),
            trap -> trap.ions(-220.3, 12),
            trap -> trap.ions(5.3, 1.5).averages = 256,
            trap -> trap.ions(7.3, 400),
            trap -> trap.ions(-1.2, 10, 2.1, 6),
            trap -> trap.ions(-70.2, 10, 2.1, 6, 25.7, 12),
            trap -> trap.ions(9.3, 16).averages = 8,
            trap -> trap.ions(9.3, 10).height = 2,
            trap -> trap.ions(19.3, 6).sloping(0.4, -0.3),
            trap -> trap.ions(170.3, 10).tank(230, 200),
            trap -> trap.ions(303.3, 4).tank(300, 20).bins = 1024,
            trap -> trap.ions(1.3, 8).peaks = new double[][] {{-100.4, 3e4, 0.7}, {40.3, 2000, 0.7}},
            trap -> trap.ions(1.3, 14).peaks = new double[][] {{1.3, 1000, 0.7}},
            trap -> trap.ions(21.3, 5).window = Window.RECTANGULAR);

    private record Trial(PenningTrap trap, Seen seen) {
        boolean isCounted() {
            return seen.dips().size() == trap.ions.length && seen.peaks().size() == trap.peaks.length;
        }

        double squares(ToDoubleBiFunction<Line, double[]> pull) {
            return IntStream.range(0, trap.ions.length)
                    .mapToDouble(i -> Math.pow(pull.applyAsDouble(seen.dips().get(i), trap.ions[i]), 2))
                    .sum();
        }
    }

    private static List<Trial> trials(Way way, int count, List<Consumer<PenningTrap>> scenes) {
        return IntStream.range(0, count)
                .mapToObj(seed -> {
                    PenningTrap trap = new PenningTrap();
                    scenes.get(seed % scenes.size()).accept(trap);
                    return new Trial(trap, way.analyse(trap, seed));
                })
                .toList();
    }

    private static void assertCountedAndHonest(List<Trial> trials) {
        Rate.share(trials, trial -> trial.isCounted() && trial.seen().flags().isEmpty())
                .assertAtLeast("right and unflagged", 0.96);
        List<Trial> counted = trials.stream().filter(Trial::isCounted).toList();
        assertPull("frequency", counted, (dip, ion) -> (dip.frequencyHz() - ion[0]) / dip.frequencySigmaHz());
        assertPull(
                "width",
                counted,
                (dip, ion) -> (dip.fwhmHz().orElseThrow() - ion[1])
                        / dip.extras().get(Line.Extra.FWHM_SIGMA_HZ).value());
    }

    private static void assertPull(String what, List<Trial> trials, ToDoubleBiFunction<Line, double[]> pull) {
        Rate rate = Rate.mean(trials, trial -> trial.squares(pull), trial -> trial.trap().ions.length)
                .root();
        System.out.println("pull of the " + what + ": " + rate);
        rate.assertNear("pull of the " + what, 1.05, 0.25);
        // One wild dip would widen the rate's interval until it holds anything.
        assertThat(rate.value()).isLessThan(2);
    }

    @ParameterizedTest
    @EnumSource
    void everyKindOfSceneGivesItsDips(Way way) {
        assertCountedAndHonest(trials(way, SCENES.size(), SCENES));
    }

    @Tag("long")
    @Tag("statistics")
    @ParameterizedTest
    @EnumSource
    void errorsAreHonest(Way way) {
        assertCountedAndHonest(trials(way, 10 * SCENES.size(), SCENES));
    }

    @Test
    void realSamplesServeToo() {
        assertCountedAndHonest(trials(Way.SCHOTTKY, 8, List.of(trap -> trap.ions(21.3, 3).real = true)));
    }

    @ParameterizedTest
    @EnumSource(names = {"SPECTRUM", "SCHOTTKY"})
    void peaksBesideTheResonatorAreListed(Way way) {
        List<Trial> trials = trials(way, 4, List.of(trap -> {
            trap.ions(303.3, 4).tank(300, 20).bins = 2048;
            trap.peaks = new double[][] {{-700.3, 30, 0.8}, {900.2, 30, 0.8}};
        }));
        Rate.share(trials, Trial::isCounted).assertAtLeast("right", 0.96);
    }

    @ParameterizedTest
    @EnumSource
    void withoutTheKeyATrapIsFlagged(Way way) {
        List<Trial> trials = trials(
                way,
                8,
                List.of(
                        trap -> trap.ions(1.3, 8).choice = DipChoice.AUTO,
                        trap -> trap.ions(-130.3, 12).choice = DipChoice.AUTO,
                        trap -> trap.ions(7.3, 60).choice = DipChoice.AUTO,
                        trap -> trap.ions(-3.2, 8, 24.1, 8).choice = DipChoice.AUTO));
        Rate.share(trials, trial -> trial.seen().flags().contains(Flag.RESONATOR))
                .assertAtLeast("flagged", 0.95);
    }

    @ParameterizedTest
    @EnumSource(names = {"SPECTRUM", "SCHOTTKY"})
    void aResonatorWithPeaksOrAnotherChoiceIsNotFlagged(Way way) {
        List<Trial> trials = trials(
                way,
                3,
                List.of(
                        trap -> trap.choice = DipChoice.AUTO,
                        trap -> trap.ions(1.3, 8).choice = DipChoice.NONE,
                        trap -> {
                            trap.choice = DipChoice.AUTO;
                            trap.peaks = new double[][] {{-20.4, 3e4, 3}, {4.3, 2e4, 3}};
                        }));
        assertThat(trials).noneMatch(trial -> trial.seen().flags().contains(Flag.RESONATOR));
    }

    /** The gaps between a ring's lines are lower than their surroundings too, and a fit to them all takes minutes. */
    @ParameterizedTest
    @ValueSource(ints = {3, 10, 60, 400})
    void linesOnAResonatorDoNotComeToTheFit(int count) {
        int bins = 8192;
        Rate.share(IntStream.range(0, 30).boxed().toList(), seed -> {
                    SplittableRandom random = Seeds.random(seed).split();
                    PenningTrap ring = new PenningTrap().tank(100, 3000);
                    ring.bins = bins;
                    ring.height = 20;
                    ring.peaks = random.doubles(count, -600, 600)
                            .mapToObj(place ->
                                    new double[] {place * count / 60, Math.pow(10, random.nextDouble(2, 4)), 1.5})
                            .toArray(double[][]::new);
                    ResonatorFit.Input input = new ResonatorFit.Input(
                            ring.values(seed),
                            new boolean[bins],
                            PointResponse.INSTANCE,
                            List::of,
                            (y, means) -> null,
                            13);
                    return ResonatorFit.suspected(input, ring.averages, -1);
                })
                .assertAtMost("taken for a trap", 0.001);
    }

    @Test
    void valleysAbsorptionAndABlockersNotchAreNoTraps() {
        List<DoubleUnaryOperator> shapes = List.of(
                x -> 1 + 100 / (1 + Math.pow((x - 25) / 12, 2)) + 100 / (1 + Math.pow((x + 25) / 12, 2)),
                x -> 1 + 100 * Math.exp(-Math.pow((Math.abs(x) - 40) / 16, 2)),
                x -> (1 + x / 800) * (1 - 0.9 / (1 + Math.pow((x - 30) / 4, 2))),
                x -> (1 + 30 / (1 + x * x / 3600)) * (x == 0 ? 0.05 : Math.abs(x) == 1 ? 0.7 : 1));
        PenningTrap trap = new PenningTrap();
        trap.choice = DipChoice.AUTO;
        SplittableRandom random = Seeds.random(1);
        for (DoubleUnaryOperator shape : shapes) {
            double[] y = IntStream.range(-256, 256)
                    .mapToDouble(x -> shape.applyAsDouble(x) * (1 + 0.05 * random.nextGaussian()))
                    .toArray();
            assertThat(trap.asSpectrum(y).flags()).doesNotContain(Flag.RESONATOR);
        }
    }
}
