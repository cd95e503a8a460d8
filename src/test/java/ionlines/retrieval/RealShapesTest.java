package ionlines.retrieval;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ionlines.model.LineFlag;
import java.util.ArrayList;
import java.util.List;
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
        "lorentzian, 3, 25"
    })
    void centroidAndAreaHaveHonestErrors(String kind, double bins, double db) {
        DoubleUnaryOperator profile = RealScenes.profile(kind, bins);
        Trials trials = Trials.run(40, 3, seed -> scene(profile, db, seed));
        assertThat(trials.exactShare()).isGreaterThanOrEqualTo(0.95);
        assertThat(trials.flaggedShare()).isLessThanOrEqualTo(0.1);
        assertThat(trials.frequencyPull()).isBetween(0.7, 1.3);
        assertThat(trials.powerPull()).isBetween(0.7, 1.3);
    }

    @Test
    void aSkewedLineGivesItsPeakAndASymmetricOneDoesNot() {
        FoundLine cooled =
                scene(RealScenes.profile("cooled", 37), 25, 1).lines().get(0);
        assertThat(cooled.peakBin().orElseThrow()).isCloseTo(2250.1, within(0.3));
        assertThat(cooled.bin()).isLessThan(2240);
        assertThat(scene(RealScenes.profile("halo", 20), 30, 1).lines().get(0).peakBin())
                .isEmpty();
    }

    @Test
    void aShapeThatNoProfileFitsIsFlaggedAndStillRight() {
        DoubleUnaryOperator wedge = RealScenes.profile("wedge", 20);
        List<Double> pulls = new ArrayList<>();
        for (int seed = 0; seed < 20; seed++) {
            Scene scene = scene(wedge, 20, seed);
            List<FoundLine> lines = scene.lines();
            assertThat(lines).allMatch(line -> line.flags().contains(LineFlag.MISFIT));
            if (lines.size() == 1) {
                pulls.add((lines.get(0).bin() - scene.truths.get(0).bin())
                        / lines.get(0).binSigma());
                pulls.add((lines.get(0).power() - scene.truths.get(0).power())
                        / lines.get(0).powerSigma());
            }
        }
        assertThat(pulls).hasSizeGreaterThanOrEqualTo(2 * 18);
        assertThat(Math.sqrt(pulls.stream()
                        .mapToDouble(pull -> pull * pull)
                        .average()
                        .orElseThrow()))
                .isBetween(0.7, 1.3);
    }

    @Test
    void aPairTooCloseToResolveIsABlendAmongItsNeighbours() {
        for (int seed = 0; seed < 8; seed++) {
            Scene scene = new Scene(2048, 64, seed);
            IntStream.rangeClosed(1, 9).forEach(i -> scene.gaussian(200 * i, 5, 15));
            scene.gaussian(1007.5, 5, 15);
            assertThat(scene.lines().stream().filter(line -> !line.flags().isEmpty()))
                    .singleElement()
                    .satisfies(line -> {
                        assertThat(line.flags()).containsExactly(LineFlag.BLEND);
                        assertThat(line.bin()).isCloseTo(1003.75, within(1.0));
                    });
        }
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
        assertThat(trials.foundShare()).isEqualTo(1);
        assertThat(trials.flaggedShare()).isLessThan(0.01);
    }
}
