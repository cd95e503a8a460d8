package ionlines.retrieval;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import ionlines.dsp.Window;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** One line per peak, whatever its shape, and two for two. */
class ShapesTest {
    private static Scene scene(long seed) {
        return new Scene(1024, 64, seed).resonator();
    }

    @ParameterizedTest
    @ValueSource(strings = {"lorentzian", "narrow lorentzian", "exponential", "flat", "skewed"})
    void anOddShapeIsOneLine(String shape) {
        Trials trials = Trials.run(20, 2, seed -> switch (shape) {
            case "lorentzian" -> scene(seed).band(540.3, 25, 3 * Math.PI, x -> 1 / (1 + x * x / 9));
            case "narrow lorentzian" -> scene(seed).band(540.3, 35, Math.PI / 2, x -> 1 / (1 + 4 * x * x));
            case "exponential" -> scene(seed).band(540.3, 40, 8, x -> Math.exp(-Math.abs(x) / 4));
            case "flat" -> scene(seed).band(540.3, 30, 20, x -> Math.abs(x) < 10 ? 1 : 0);
            default ->
                scene(seed)
                        .band(
                                540.3,
                                30,
                                8.5,
                                x -> x < -3.77 ? Math.exp(-Math.pow(x + 3.77, 2) / 8) : Math.exp(-(x + 3.77) / 6));
        });
        assertThat(trials.foundShare()).isGreaterThanOrEqualTo(0.95);
        assertThat(trials.exactShare()).isGreaterThanOrEqualTo(0.9);
    }

    @Test
    void overlappingBroadLinesStayTwo() {
        Trials trials =
                Trials.run(40, 3, seed -> scene(seed).gaussian(530, 6, 20).gaussian(548, 6, 18));
        trials.exact().assertAtLeast("two lines", 0.95);
        assertThat(trials.powerPull()).isBetween(0.75, 1.3);
    }

    @Test
    void aToneOnABroadLineIsALineOfItsOwn() {
        List<FoundLine> lines = scene(1).gaussian(530, 8, 15).tone(537.2, 30).lines();
        assertThat(lines).extracting(FoundLine::tone).containsExactly(false, true);
        assertThat(lines.get(0).fwhmBins()).isCloseTo(8 * 2.355, withinPercentage(5));
        assertThat(lines.get(1).bin()).isCloseTo(537.2, within(0.03));
    }

    @Test
    void theWidthIsTheLinesOwnNotTheWindows() {
        assertThat(scene(2).gaussian(530.4, 0.5, 30).lines().get(0).fwhmBins())
                .isCloseTo(0.5 * 2.355, withinPercentage(8));
        assertThat(scene(2).tone(530.4, 30).lines().get(0).fwhmBins()).isZero();
    }

    @Test
    void aRowOfTonesThatHidesTheResonatorComesOutWhole() {
        Trials trials = Trials.run(6, 0.5, seed -> {
            Scene scene = scene(seed);
            for (int i = 0; i < 40; i++) {
                scene.tone(300 + 8 * i + scene.uniform(-2, 2), scene.uniform(20, 40));
            }
            return scene;
        });
        assertThat(trials.foundShare()).isEqualTo(1);
        assertThat(trials.extraPerFrame()).isLessThan(0.5);
    }

    @ParameterizedTest
    @MethodSource("ionlines.dsp.PeriodogramTest#windows")
    void everyWindowGivesTheSameLines(Window window) {
        Trials trials = Trials.run(
                20, 2, seed -> scene(seed).window(window).tone(400.3, 35).gaussian(560, 5, 20));
        assertThat(trials.foundShare()).isEqualTo(1);
        assertThat(trials.extraPerFrame()).isLessThanOrEqualTo(0.1);
        assertThat(trials.powerPull()).isLessThan(1.5);
    }

    @Test
    void bandsSelectLinesAndAGivenCountKeepsTheStrongest() {
        List<BinRange> bands = List.of(new BinRange(100, 200), new BinRange(600, 700));
        Function<Integer, double[]> found = count -> scene(3)
                .tone(150.2, 20)
                .tone(400, 40)
                .tone(620.7, 15)
                .tone(660.1, 25)
                .lines(new LineSearch(new BinRange(0, 1024), bands, 0.01, count, true, 50))
                .stream()
                .mapToDouble(FoundLine::bin)
                .toArray();
        assertThat(found.apply(0)).containsExactly(new double[] {150.2, 620.7, 660.1}, within(0.05));
        assertThat(found.apply(1)).containsExactly(new double[] {150.2, 660.1}, within(0.05));
    }

    @Property(seed = "5", tries = 150)
    void anySceneGivesFiniteFigures(@ForAll long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        int length = List.of(16, 33, 64, 250, 512).get(random.nextInt(5));
        Scene scene = new Scene(length, List.of(1, 2, 7, 40, 300).get(random.nextInt(5)), seed).resonator();
        for (int i = random.nextInt(4); i > 0; i--) {
            scene.tone(random.nextDouble(length), random.nextDouble(130));
            scene.gaussian(random.nextDouble(length), Math.exp(random.nextDouble(-2, 2)), random.nextDouble(50));
        }
        if (random.nextBoolean()) {
            String kind = List.of("cooled", "skewed", "humps", "halo", "cusp", "flat", "wedge", "lorentzian")
                    .get(random.nextInt(8));
            scene.shaped(
                    random.nextDouble(length),
                    random.nextDouble(60),
                    length / 2.0,
                    RealScenes.profile(kind, Math.exp(random.nextDouble(-1, 3))));
        }
        int from = random.nextInt(length);
        BinRange band = new BinRange(from, random.nextInt(from, length) + 1);
        LineSearch search = new LineSearch(
                new BinRange(0, length), List.of(band), 0.01, random.nextInt(4), random.nextBoolean(), length / 20.0);
        assertThat(scene.lines(search)).allSatisfy(line -> {
            assertThat(line.bin()).isBetween(band.from() - 10.0, band.to() + 10.0);
            assertThat(List.of(line.binSigma(), line.power(), line.powerSigma(), line.peak()))
                    .allMatch(v -> v > 0 && Double.isFinite(v));
        });
    }
}
