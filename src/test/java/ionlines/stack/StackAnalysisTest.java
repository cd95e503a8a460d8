package ionlines.stack;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ionlines.model.Identity;
import ionlines.model.Line;
import ionlines.model.LineFlag;
import ionlines.model.LineList;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

class StackAnalysisTest {
    /** The manual's figures come from a run with more. */
    private static final int TRIALS = Integer.getInteger("ionlines.trials", 12);

    private static final double[] PLACES_HZ = {-3000, -1900, -700, 1800, 2900};

    private static void assertHonest(String scene, double halfLifeS, UnaryOperator<Beam> lines) {
        List<Double> pulls = new ArrayList<>();
        for (int seed = 0; seed < TRIALS; seed++) {
            Beam beam = lines.apply(new Beam(seed).stable(500, 100));
            beam.jitterHz = 100;
            LineList list = beam.list(48);
            for (double hz : PLACES_HZ) {
                Line line = list.lines().stream()
                        .filter(near -> Math.abs(near.frequencyHz() - beam.meanHz(hz)) < 40)
                        .max(Comparator.comparingDouble(Line::power))
                        .orElseThrow();
                pulls.add(Beam.halfLifePull(line, halfLifeS));
            }
        }
        double rms = Math.sqrt(pulls.stream().mapToDouble(p -> p * p).average().orElseThrow());
        System.out.printf(Locale.ROOT, "%s: rms pull %.2f of %d half-lives%n", scene, rms, pulls.size());
        assertThat(rms).isBetween(0.8, 1.25);
    }

    @Test
    void halfLivesHaveHonestErrorsOnAResonator() {
        assertHonest("many ions", 0.03, beam -> {
            beam.floor = hz -> 1 + 1 / (1 + Math.pow(hz / 2500, 2));
            for (double hz : PLACES_HZ) {
                beam.decaying(hz, 15, 0.03);
            }
            return beam;
        });
    }

    /** The noise of the spectra alone would give errors that are three times too small. */
    @Test
    void errorsCoverTheDecayOfFewIonsAndChangingIntensities() {
        assertHonest("three ions", 0.06, beam -> {
            beam.flicker = 0.5;
            for (double hz : PLACES_HZ) {
                beam.with(Beam.bell(hz, 92, 40), 0.06, 3);
            }
            return beam;
        });
    }

    @Test
    void findsALineThatThePlainSumDilutes() {
        Beam beam = new Beam(1).stable(1000, 30).decaying(-300, 1.5, 0.01);
        LineList list = beam.list(200);

        assertThat(list.lines()).hasSize(2);
        Line isomer = list.lines().get(0);
        Line ground = list.lines().get(1);
        assertThat(isomer.frequencyHz()).isCloseTo(beam.meanHz(-300), within(3 * isomer.frequencySigmaHz()));
        assertThat(Beam.halfLifePull(isomer, 0.01)).isBetween(-3.0, 3.0);
        assertThat(ground.frequencyHz()).isCloseTo(beam.meanHz(1000), within(3 * ground.frequencySigmaHz()));
        assertThat(ground.fwhmHz().orElseThrow()).isCloseTo(216.6, within(4.0));
        assertThat(ground.power())
                .isCloseTo(30 * 92 * Math.sqrt(2 * Math.PI) / Beam.RATE_HZ, within(3 * ground.powerSigma()));
        assertThat(ground.extras()).doesNotContainKey(Line.Extra.HALF_LIFE_S);
        assertThat(list.lines()).allMatch(line -> line.flags().isEmpty());
    }

    @Test
    void partsAnIsomerFromTheFlankOfItsGroundState() {
        Beam beam = new Beam(2).stable(1000, 30).decaying(760, 8, 0.03);
        LineList list = beam.list(100);

        assertThat(list.lines()).hasSize(2);
        Line isomer = list.lines().get(0);
        assertThat(isomer.frequencyHz()).isCloseTo(beam.meanHz(760), within(3 * isomer.frequencySigmaHz()));
        assertThat(Beam.halfLifePull(isomer, 0.03)).isBetween(-3.0, 3.0);
    }

    @Test
    void aLineThatMovesIsFlaggedAndMakesNoIsomer() {
        LineList list = Beam.list(new Beam(3).stable(1000, 30).stack(100, block -> {
            for (int n = 0; n < Beam.SAMPLES; n++) {
                // 200 Hz a second
                double rad = Math.PI * 200 * Math.pow(n / Beam.RATE_HZ, 2);
                double re = block.re()[n];
                block.re()[n] = (float) (re * Math.cos(rad) - block.im()[n] * Math.sin(rad));
                block.im()[n] = (float) (re * Math.sin(rad) + block.im()[n] * Math.cos(rad));
            }
        }));

        assertThat(list.lines()).singleElement().matches(line -> line.flags().contains(LineFlag.MISFIT));
    }

    @Test
    void decayAtRestFollowsFromTheHarmonic() {
        LineList list = new Beam(4).decaying(0, 30, 0.1).list(8);
        Line line = list.lines().get(0);
        Identity harmonic = new Identity(Optional.empty(), 100, false, OptionalDouble.empty(), List.of());
        // At 0.6 of the speed of light, the Lorentz factor is 1.25.
        RestFrame frame = new RestFrame(OptionalDouble.empty(), OptionalDouble.of(0.6 * 299_792_458 / 2.43e6));

        List<Line> lines = frame.applied(list.with(List.of(line.with(harmonic), line), List.of()))
                .lines();

        assertThat(lines.get(0).extras().get(Line.Extra.REST_HALF_LIFE_S).value())
                .isCloseTo(line.extras().get(Line.Extra.HALF_LIFE_S).value() / 1.25, within(1e-6));
        assertThat(lines.get(0).extras().get(Line.Extra.REST_DECAY_PER_S).value())
                .isCloseTo(Beam.rate(line).value() * 1.25, within(1e-4));
        assertThat(lines.get(1)).isEqualTo(line);
    }
}
