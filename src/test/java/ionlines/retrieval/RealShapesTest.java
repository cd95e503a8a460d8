package ionlines.retrieval;

import static org.assertj.core.api.Assertions.assertThat;

import ionlines.Rate;
import ionlines.model.LineFlag;
import ionlines.retrieval.Trials.Match;
import java.util.List;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Lines of real shapes are one line with the right centroid and area, and those in doubt are flagged. */
class RealShapesTest {
    private static Scene scene(DoubleUnaryOperator profile, double db, long seed) {
        return new Scene(4096, 64, seed).shaped(2250.3, db, 1800, profile);
    }

    @ParameterizedTest
    @CsvSource({
        "cooled, 37, 25",
        "cooled, 15, 15",
        "isochronous, 8, 25",
        "isochronous, 20, 25",
        "skewed, 6, 30",
        "humps, 14, 25",
        "halo, 20, 30",
        "cusp, 4, 40",
        "flat, 10, 30",
        "wedge, 20, 20",
        "lorentzian, 3, 25"
    })
    void centroidAndAreaHaveHonestErrors(String kind, double bins, double db) {
        DoubleUnaryOperator profile = RealScenes.profile(kind, bins);
        Trials trials = Trials.run(100, 3, seed -> scene(profile, db, seed));
        trials.exact().assertAtLeast("one line", 0.97);
        trials.share(Match::flagged).assertAtMost("flagged", 0.1);
        trials.assertHonest(match -> !match.flagged());
    }

    @Test
    void aSkewedLineGivesItsPeakAndASymmetricOneDoesNot() {
        Trials.run(40, 20, seed -> scene(RealScenes.profile("cooled", 37), 25, seed))
                .share(match -> match.line().bin() < 2240
                        && Math.abs(match.line().peakBin().orElse(0) - 2250.1) < 0.3)
                .assertAtLeast("with its peak", 0.95);
        Trials.run(40, 20, seed -> scene(RealScenes.profile("halo", 20), 30, seed))
                .share(match -> match.line().peakBin().isEmpty())
                .assertAtLeast("without a peak", 0.95);
    }

    @Test
    void aClosePairAmongItsLikeIsResolvedOrABlend() {
        List<List<FoundLine>> pairs = IntStream.range(0, 40)
                .parallel()
                .mapToObj(seed -> {
                    Scene scene = new Scene(2048, 64, seed);
                    IntStream.rangeClosed(1, 9).forEach(i -> scene.gaussian(200 * i, 5, 15));
                    return scene.gaussian(1007.5, 5, 15).lines().stream()
                            .filter(line -> !line.flags().isEmpty() || Math.abs(line.bin() - 1004) < 20)
                            .toList();
                })
                .toList();
        Rate.share(
                        pairs,
                        lines -> lines.size() == 1
                                ? lines.get(0).flags().equals(Set.of(LineFlag.BLEND))
                                        && Math.abs(lines.get(0).bin() - 1003.75) < 1
                                : lines.size() == 2 && isAt(lines.get(0), 1000) && isAt(lines.get(1), 1007.5))
                .assertAtLeast("one blend, or both lines", 0.95);
    }

    @Test
    void aWeakToneBesideAStrongOneIsFoundAsOftenAsAlone() {
        Trials.run(100, 1, seed -> new Scene(1024, 32, seed).tone(400.3, 30).tone(406.3, 4))
                .exact()
                .assertAtLeast("both tones", 0.95);
    }

    @Test
    void aBlurredFrameKeepsItsNarrowLinesButIsNotSearchedForTones() {
        BinRange all = new BinRange(0, 1024);
        LineSearch search = new LineSearch(all, List.of(all), 1e-4, 0, true, 50);
        Scene scene = new Scene(1024, 32, 1).tone(400.3, 30);
        assertThat(scene.lines(search)).singleElement().matches(FoundLine::tone);
        assertThat(scene.lines(search.blurred(3)))
                .singleElement()
                .matches(line -> !line.tone() && Math.abs(line.bin() - 400.3) < 0.1);
    }

    private static boolean isAt(FoundLine line, double bin) {
        return Math.abs(line.bin() - bin) < 4 * line.binSigma();
    }

    @Test
    void cleanLinesAreSeldomFlagged() {
        Trials trials = Trials.run(40, 5, seed -> {
            Scene scene = new Scene(4096, 32, seed).resonator();
            for (int i = 1; i < 20; i++) {
                double bin = 205 * i + scene.uniform(-20, 20);
                if (i % 4 == 0) {
                    scene.tone(bin, scene.uniform(8, 40));
                } else {
                    scene.gaussian(bin, seed % 2 == 0 ? 3 : scene.uniform(0.5, 8), scene.uniform(5, 35));
                }
            }
            return scene;
        });
        trials.found().assertAtLeast("found", 0.999);
        trials.share(Match::flagged).assertAtMost("flagged", 0.007);
    }
}
