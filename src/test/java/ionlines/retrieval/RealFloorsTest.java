package ionlines.retrieval;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ionlines.dsp.Periodogram;
import ionlines.dsp.Window;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The floor follows what real receivers do to it, holds under a crowd of lines, and says when it does not. */
class RealFloorsTest {
    @ParameterizedTest
    @CsvSource({
        "even, 0, 0",
        "shelf, 1, 25",
        "shelf, 3, 4",
        "shelf, -3, 10",
        "step, 20, 1",
        "notch, 20, 10",
        "ripple, 1, 123",
        "ripple, 3, 60",
        "ripple, 2, 1200",
        "skirts, 60, 60",
        "channel, 25, 3",
        "hump, 6, 300"
    })
    void anUnevenFloorNeitherHidesNorBreedsLines(String kind, double db, double bins) {
        AtomicInteger misfits = new AtomicInteger();
        Trials trials =
                Trials.run(16, 3, seed -> RealScenes.fiveLines(RealScenes.gain(kind, db, bins), 64, seed), scene -> {
                    LineFinder.Result result = scene.result();
                    misfits.addAndGet(result.misfit() ? 1 : 0);
                    return result.lines();
                });
        assertThat(trials.foundShare()).isEqualTo(1);
        assertThat(trials.extraPerFrame()).isLessThan(0.1);
        assertThat(trials.frequencyPull()).isBetween(0.75, 1.25);
        assertThat(trials.powerPull()).isBetween(0.75, 1.25);
        assertThat(misfits).hasValueLessThanOrEqualTo(kind.equals("even") ? 0 : 1);
    }

    @ParameterizedTest
    @CsvSource({"1, 25, 3360", "3, 10, 3360", "3, 10, 3035", "6, 2, 3031"})
    void aStrongLineOnAShelfOrItsEdgeStaysWhereItIs(double db, double edgeBins, double bin) {
        Trials trials = Trials.run(
                20,
                0.3,
                seed -> new Scene(4096, 64, seed)
                        .floor(RealScenes.gain("shelf", db, edgeBins))
                        .gaussian(bin, 1.25, 20));
        assertThat(trials.foundShare()).isEqualTo(1);
        assertThat(trials.rmsErrorBins()).isLessThan(bin == 3360 ? 0.06 : 0.125);
        assertThat(trials.extraPerFrame()).isLessThanOrEqualTo(0.15);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void aCrowdLeavesTheFloorAndItsLoneLinesRight(int seed) {
        Scene scene = RealScenes.crowd(16_384, 130, seed);
        LineFinder.Result result = scene.result();
        assertThat(result.misfit()).isFalse();
        assertThat(IntStream.range(0, scene.length)
                        .mapToDouble(k -> Math.abs(result.floor()[k] / scene.floorAt(k) - 1))
                        .max()
                        .orElseThrow())
                .isLessThan(0.04);
        List<Double> pulls = new ArrayList<>();
        for (Scene.Truth truth : scene.truths) {
            boolean alone = scene.truths.stream()
                            .filter(other ->
                                    Math.abs(other.bin() - truth.bin()) < 3 * (other.sigmaBins() + truth.sigmaBins()))
                            .count()
                    == 1;
            if (alone && truth.power() > 2.5 * truth.sigmaBins() * scene.floorAt(truth.bin())) {
                List<FoundLine> near = result.lines().stream()
                        .filter(line -> Math.abs(line.bin() - truth.bin()) < 2 * truth.sigmaBins())
                        .toList();
                assertThat(near).hasSize(1);
                pulls.add((near.get(0).bin() - truth.bin()) / near.get(0).binSigma());
                pulls.add((near.get(0).power() - truth.power()) / near.get(0).powerSigma());
            }
        }
        assertThat(pulls).hasSizeGreaterThan(30);
        assertThat(Math.sqrt(pulls.stream()
                        .mapToDouble(pull -> pull * pull)
                        .average()
                        .orElseThrow()))
                .isBetween(0.7, 1.3);
        assertThat(result.lines())
                .allMatch(line -> scene.truths.stream()
                        .anyMatch(truth -> Math.abs(line.bin() - truth.bin()) < 2.5 * truth.sigmaBins()));
    }

    @Test
    void aFloorThatIsNotSteadyNoiseIsFlagged() {
        // Nearly all of the power comes in 4 of the 64 segments, so the bins scatter four times as much as they should.
        SplittableRandom random = new SplittableRandom(1);
        float[][] samples = new float[2][1024 * 64];
        for (float[] plane : samples) {
            for (int n = 0; n < plane.length; n++) {
                plane[n] = (float) (random.nextGaussian() * (n < 4096 ? 30 : 1));
            }
        }
        Periodogram frame = new Periodogram(1024, 64, Window.HANN);
        frame.add(samples[0], samples[1], 0, samples[0].length);
        BinRange all = new BinRange(0, 1024);
        assertThat(new LineFinder(Window.HANN)
                        .find(frame, new LineSearch(all, List.of(all), 0.01, 0, true, 50))
                        .misfit())
                .isTrue();
    }

    @Test
    void anExcludedRangeGivesNoLinesAndDoesNotShapeTheFloor() {
        Scene scene = new Scene(2048, 64, 1)
                .floor(k -> k > 600 && k < 900 ? 5 + 4 * Math.sin(k * k / 900) : 1)
                .tone(1500.4, 60)
                .tone(1530, 10);
        LineFinder.Result result = scene.result(new BinRange(595, 905), new BinRange(1499, 1503));
        assertThat(result.lines())
                .singleElement()
                .satisfies(line -> assertThat(line.bin()).isCloseTo(1530, within(0.1)));
        assertThat(result.floor()[750]).isCloseTo(1, within(0.05));
        assertThat(result.misfit()).isFalse();
    }
}
