package ionlines.tracks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ionlines.Rate;
import ionlines.Seeds;
import ionlines.model.Line;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BranchTest {
    private static final double PARTIAL = 0.004;
    private static final double TOTAL = 0.02;
    private static final double LOSS = 0.006;
    private static final int FRAMES = 60;

    private static WantedLine at(double hertz) {
        return new WantedLine("", Optional.of(245e6 + hertz));
    }

    /** The stable ion, the parent and the daughter, of which some are there from the start. The gain wanders. */
    private static void fill(Injections injections, int mean, SplittableRandom random) {
        int ions = (int) (mean * random.nextDouble(0.6, 1.4));
        double[][] counts = new double[3][FRAMES];
        for (int ion = 0; ion < ions; ion++) {
            double endS = random.nextExponential() / (TOTAL + LOSS);
            live(counts[0], 0, random.nextExponential() / LOSS);
            live(counts[1], 0, endS);
            if (random.nextDouble() < PARTIAL / (TOTAL + LOSS)) {
                live(counts[2], endS, endS + random.nextExponential() / LOSS);
            }
            if (random.nextDouble() < 0.05) {
                live(counts[2], 0, random.nextExponential() / LOSS);
            }
        }
        double gain = 1;
        for (int frame = 0; frame < FRAMES; frame++) {
            gain *= Math.exp(0.03 * random.nextGaussian());
            List<Line> lines = new ArrayList<>();
            for (int k = 0; k < 3; k++) {
                double power = gain * counts[k][frame] * (1 + 0.03 * random.nextGaussian());
                lines.add(CooledIons.line(245e6 + 300 * k, power, 0.03 * power).onTrack(k));
            }
            injections.add(CooledIons.list(frame, lines));
        }
    }

    private static void live(double[] counts, double fromS, double toS) {
        for (int frame = (int) Math.min(FRAMES, fromS); frame < Math.min(FRAMES, toS); frame++) {
            counts[frame] += Math.min(frame + 1, toS) - Math.max(frame, fromS);
        }
    }

    private static void assertTrue(List<Line.Measured> found, double truth, double mostError) {
        double error = Math.sqrt(found.stream()
                .mapToDouble(own -> own.sigma() * own.sigma())
                .average()
                .orElseThrow());
        assertThat(error).isLessThan(mostError * truth);
        assertThat(found.stream().mapToDouble(Line.Measured::value).average().orElseThrow())
                .isCloseTo(truth, within(0.02 * truth + 2.6 * error / Math.sqrt(found.size())));
        Rate.mean(found, own -> Math.pow((own.value() - truth) / own.sigma(), 2), own -> 1)
                .root()
                .assertNear("pull", 1, 0.2);
    }

    @ParameterizedTest
    @CsvSource({"200,true,0.13,0.07", "3000,true,0.04,0.025", "3000,false,0.08,0.12"})
    void bothRatesHoldWhateverTheLossesAndTheGain(int ions, boolean reference, double partialError, double totalError) {
        SplittableRandom random = Seeds.random(ions);
        List<BranchFit> fits = new ArrayList<>();
        for (int trial = 0; trial < 60; trial++) {
            Branch branch = new Branch(at(310), at(590), Optional.of(at(0)).filter(line -> reference), true);
            Injections injections = new Injections(SingleIon.TRACKING, branch);
            IntStream.range(0, 5).forEach(filling -> fill(injections, ions, random));
            injections.finish();
            fits.add(branch.result().orElseThrow().fit());
        }
        assertTrue(fits.stream().map(BranchFit::partialPerS).toList(), PARTIAL, partialError);
        assertTrue(fits.stream().map(BranchFit::totalPerS).toList(), TOTAL, totalError);
    }

    @Test
    void aSpeciesHasOneMeanOverItsFillingsAndItsNeighbourAnother() {
        SplittableRandom random = Seeds.random(1);
        List<Line.Measured> parents = new ArrayList<>();
        for (int trial = 0; trial < 40; trial++) {
            MeanDecays means = new MeanDecays();
            Injections injections = new Injections(
                    SingleIon.TRACKING,
                    injection -> means.add(
                            injection,
                            new Lifetimes(true).of(injection, injection.tracks().get(0))));
            IntStream.range(0, 3 + trial % 4).forEach(filling -> fill(injections, 1000, random));
            injections.finish();
            assertThat(means.all()).hasSize(2);
            MeanDecay mean = means.all().findFirst().orElseThrow();
            assertThat(mean.injections()).isEqualTo(3 + trial % 4);
            parents.add(new Line.Measured(mean.decayPerS(), mean.sigmaPerS()));
        }
        assertTrue(parents, TOTAL, 0.04);
    }
}
