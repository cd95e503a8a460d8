package ionlines.retrieval;

import static org.assertj.core.api.Assertions.assertThat;

import ionlines.Rate;
import ionlines.Seeds;
import ionlines.dsp.Periodogram;
import ionlines.dsp.Window;
import ionlines.retrieval.Scene.Truth;
import ionlines.retrieval.Trials.Match;
import java.util.List;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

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
        Queue<Boolean> misfits = new ConcurrentLinkedQueue<>();
        Trials trials =
                Trials.run(40, 3, seed -> RealScenes.fiveLines(RealScenes.gain(kind, db, bins), 64, seed), scene -> {
                    // This hump is a Gaussian, and so would be a beam.
                    LineFinder.Result result = kind.equals("hump") ? scene.withoutWideLines() : scene.result();
                    misfits.add(result.misfit());
                    return result.lines();
                });
        trials.found().assertAtLeast("found", 0.997);
        trials.extra().assertAtMost("false per frame", 0.05);
        trials.assertHonest(match -> !match.flagged());
        Rate.share(List.copyOf(misfits), misfit -> misfit).assertAtMost("misfit", kind.equals("even") ? 0.01 : 0.06);
    }

    @ParameterizedTest
    @CsvSource({"1, 25, 3360", "3, 10, 3360", "3, 10, 3035", "6, 2, 3031"})
    void aStrongLineOnAShelfOrItsEdgeStaysWhereItIs(double db, double edgeBins, double bin) {
        Trials trials = Trials.run(
                60,
                1,
                seed -> new Scene(4096, 64, seed)
                        .floor(RealScenes.gain("shelf", db, edgeBins))
                        .gaussian(bin, 1.25, 20));
        trials.found().assertAtLeast("found", 0.995);
        trials.rms(Match::errorBins, match -> true).assertAtMost("rms error", bin == 3360 ? 0.05 : 0.11);
        trials.extra().assertAtMost("false per frame", 0.1);
    }

    private record Crowd(Scene scene, LineFinder.Result result) {
        DoubleStream floorErrors() {
            return IntStream.range(0, scene.length)
                    .mapToDouble(k -> Math.abs(result.floor()[k] / scene.floorAt(k) - 1));
        }

        /** Matches those of the lines that stand alone and over the floor which have exactly one line. */
        Trials.Frame lone() {
            List<Truth> lone = scene.truths.stream()
                    .filter(truth -> truth.power() > 2.5 * truth.sigmaBins() * scene.floorAt(truth.bin()))
                    .filter(truth -> scene.truths.stream()
                            .allMatch(other -> other.equals(truth)
                                    || Math.abs(other.bin() - truth.bin())
                                            >= 3 * (other.sigmaBins() + truth.sigmaBins())))
                    .toList();
            List<Match> matches = lone.stream()
                    .map(truth -> result.lines().stream()
                            .filter(line -> Math.abs(line.bin() - truth.bin()) < 2 * truth.sigmaBins())
                            .map(line -> new Match(line, truth))
                            .toList())
                    .filter(near -> near.size() == 1)
                    .map(near -> near.get(0))
                    .toList();
            return new Trials.Frame(lone.size(), matches.size(), matches);
        }

        double falseLines() {
            return (double) result.lines().stream()
                    .filter(line -> scene.truths.stream()
                            .noneMatch(truth -> Math.abs(line.bin() - truth.bin()) < 2.5 * truth.sigmaBins()))
                    .count();
        }
    }

    @Test
    void aCrowdLeavesTheFloorAndItsLoneLinesRight() {
        List<Crowd> crowds = IntStream.range(0, 8)
                .parallel()
                .mapToObj(seed -> RealScenes.crowd(16_384, 130, seed))
                .map(scene -> new Crowd(scene, scene.result()))
                .toList();
        Rate.share(crowds, crowd -> crowd.result().misfit()).assertAtMost("misfit", 0.03);
        Rate.share(crowds, crowd -> crowd.floorErrors().anyMatch(error -> error > 0.04))
                .assertAtMost("floor off by 4% somewhere", 0.15);
        Rate.mean(crowds, Crowd::falseLines, crowd -> 1).assertAtMost("false per frame", 0.05);
        Trials lone = new Trials(crowds.stream().map(Crowd::lone).toList());
        assertThat(lone.frames().stream().mapToInt(Trials.Frame::truths).sum()).isGreaterThan(15 * crowds.size());
        lone.found().assertAtLeast("found as one line", 0.995);
        lone.assertHonest(match -> true);
    }

    @Test
    void aFloorThatIsNotSteadyNoiseIsFlagged() {
        // Nearly all of the power comes in 4 of the 64 segments, so the bins scatter four times as much as they should.
        SplittableRandom random = Seeds.random(1);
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
        List<LineFinder.Result> results = IntStream.range(0, 40)
                .parallel()
                .mapToObj(seed -> new Scene(2048, 64, seed)
                        .floor(k -> k > 600 && k < 900 ? 5 + 4 * Math.sin(k * k / 900) : 1)
                        .tone(1500.4, 60)
                        .tone(1530, 10)
                        .result(new BinRange(595, 905), new BinRange(1499, 1503)))
                .toList();
        Rate.share(
                        results,
                        result -> result.lines().size() == 1
                                && Math.abs(result.lines().get(0).bin() - 1530) < 0.1
                                && Math.abs(result.floor()[750] - 1) < 0.05
                                && !result.misfit())
                .assertAtLeast("right", 0.97);
    }
}
