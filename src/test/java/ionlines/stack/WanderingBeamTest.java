package ionlines.stack;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ionlines.Seeds;
import ionlines.kernels.Kernels;
import ionlines.model.Line;
import ionlines.model.LineList;
import ionlines.model.SampleBlock;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WanderingBeamTest {
    private static final double RATE_HZ = Beam.STREAM.sampleRateHz();
    private static final double BIN_HZ = RATE_HZ / Beam.SEGMENTS.length();
    private static final double[] PLACES = {-0.25, 0.05, 0.3};

    /** Three tones, of which the second decays, swing by four bins to either side. A spur may stay in place. */
    private static SampleBlock injection(int segments, double spur, SplittableRandom random) {
        int count = segments * Beam.SEGMENTS.length();
        SampleBlock block = new SampleBlock(count + Kernels.SLACK);
        double swingRad = random.nextDouble(2 * Math.PI);
        double shiftHz = 2 * BIN_HZ * random.nextGaussian();
        double commonRad = 0;
        for (int n = 0; n < count; n++) {
            commonRad += 2
                    * Math.PI
                    / RATE_HZ
                    * (shiftHz + 4 * BIN_HZ * Math.sin(swingRad + n / (25.0 * Beam.SEGMENTS.length())));
            double re = random.nextGaussian() + spur * Math.cos(-2.5 * n);
            double im = random.nextGaussian() + spur * Math.sin(-2.5 * n);
            for (int k = 0; k < PLACES.length; k++) {
                double amplitude = k == 1 ? Math.exp(-0.5 * n / count) : 1;
                re += amplitude * Math.cos(commonRad + 2 * Math.PI * PLACES[k] * n);
                im += amplitude * Math.sin(commonRad + 2 * Math.PI * PLACES[k] * n);
            }
            block.re()[n] = (float) re;
            block.im()[n] = (float) im;
        }
        block.describe(0, count, false);
        return block;
    }

    /** The longest has three stretches. */
    @ParameterizedTest
    @CsvSource({"100,12,0", "100,12,1", "1300,4,0"})
    void eachSpeciesIsOneNarrowLineWithItsOwnDecay(int segments, int injections, double spur) {
        SplittableRandom random = Seeds.random(segments);
        Stacker stacker = Beam.stacker();
        IntStream.range(0, injections).forEach(i -> Beam.feed(stacker, injection(segments, spur, random)));
        Stack stack = stacker.take();
        LineList list = Beam.list(stack);

        assertThat(list.lines()).hasSize(3).allMatch(line -> line.fwhmHz().orElse(0) < BIN_HZ / 2);
        assertThat(list.corrections().driftHz()).isBetween(5 * BIN_HZ, 9 * BIN_HZ);
        double durationS = segments / BIN_HZ;
        for (int k = 0; k < PLACES.length; k++) {
            Line line = list.lines().get(k);
            assertThat(line.frequencyHz() - list.lines().get(0).frequencyHz())
                    .isCloseTo((PLACES[k] - PLACES[0]) * RATE_HZ, within(BIN_HZ / 20));
            assertThat(line.power()).isCloseTo(1, within(0.06));
            assertThat(Beam.rate(line).value() * durationS).isCloseTo(k == 1 ? 1 : 0, within(0.1));
        }
        Stack saved = StackPart.of(new StackPart(stack, StackPart.Share.WHOLE, Optional.empty()).arrays())
                .stack();
        assertThat(saved.driftsHz).isEqualTo(stack.driftsHz);
    }
}
