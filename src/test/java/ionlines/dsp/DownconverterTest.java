package ionlines.dsp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ionlines.kernels.KernelChoice;
import ionlines.kernels.Kernels;
import ionlines.kernels.ScalarKernels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DownconverterTest {
    private static final List<Kernels> TWINS = List.of(KernelChoice.BEST, new ScalarKernels("reference"));

    private record Output(long index, float re, float im) {
        double magnitude() {
            return Math.hypot(re, im);
        }
    }

    private static Downconverter.Receiver into(List<Output> outputs) {
        return (re, im, count, first) -> {
            for (int i = 0; i < count; i++) {
                outputs.add(new Output(first + i, re[i], im[i]));
            }
        };
    }

    private static List<Output> tone(Downconverter converter, double cycles, int count, boolean complex) {
        float[] re = new float[count];
        float[] im = new float[count];
        for (int i = 0; i < count; i++) {
            re[i] = (float) Math.cos(2 * Math.PI * cycles * i);
            im[i] = complex ? (float) Math.sin(2 * Math.PI * cycles * i) : 0;
        }
        List<Output> outputs = new ArrayList<>();
        converter.process(re, im, 0, count, 0, into(outputs));
        assertThat(outputs).isNotEmpty();
        return outputs;
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 3, 4, 5, 6, 7, 9, 10, 16, 25, 30, 64, 97, 210, 1009, 1024})
    void meetsTheMask(int factor) {
        SplittableRandom random = new SplittableRandom(factor);
        int count = (int) Downconverter.inputCount(factor, 2);
        for (Kernels kernels : TWINS) {
            Downconverter converter = new Downconverter(kernels, 1, 0.123, factor, true);
            for (int step = -40; step <= 40; step++) {
                double offset = step / 100.0;
                double gain = tone(converter, 0.123 + offset / factor, count, true)
                        .get(0)
                        .magnitude();
                assertThat(20 * Math.log10(gain)).as("pass band at %s", offset).isBetween(-0.005, 0.005);
                int anyImage = random.nextInt(1, factor);
                for (int image : new int[] {1, factor / 2, factor - 1, anyImage}) {
                    double alias = tone(converter, 0.123 + (image + offset) / factor, count, true)
                            .get(0)
                            .magnitude();
                    assertThat(alias).as("image %d at %s", image, offset).isLessThan(1e-4);
                }
            }
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 12, 16})
    void anOutputHasThePhaseOfItsOwnMoment(int factor) {
        for (Output output : tone(new Downconverter(1, 0.2, factor, true), 0.21, 5000, true)) {
            double expectedRad = 2 * Math.PI * 0.01 * (double) output.index() * factor;
            assertThat((double) output.re()).isCloseTo(Math.cos(expectedRad), within(3e-4));
            assertThat((double) output.im()).isCloseTo(Math.sin(expectedRad), within(3e-4));
        }
    }

    @Test
    void aRealToneKeepsItsPower() {
        for (Output output : tone(new Downconverter(1, 0.2, 8, false), 0.21, 2000, false)) {
            assertThat(Math.pow(output.magnitude(), 2)).isCloseTo(0.5, within(5e-4));
        }
    }

    @Test
    void thePhaseHoldsAfterATrillionSamples() {
        long rate = 125_000_000;
        long frequency = 10_700_001;
        long first = 1_000_000_000_003L;
        float[] re = new float[5000];
        float[] im = new float[re.length];
        for (int i = 0; i < re.length; i++) {
            double rad = 2 * Math.PI * (double) ((first + i) % rate * frequency % rate) / (double) rate;
            re[i] = (float) Math.cos(rad);
            im[i] = (float) Math.sin(rad);
        }
        List<Output> outputs = new ArrayList<>();
        new Downconverter((double) rate, (double) frequency, 16, true)
                .process(re, im, 0, re.length, first, into(outputs));
        assertThat(outputs)
                .isNotEmpty()
                .allSatisfy(out -> assertThat(Math.atan2(out.im(), out.re())).isCloseTo(0, within(1e-6)));
    }

    @Property(seed = "3", tries = 60)
    void cuttingTheInputChangesNoBit(@ForAll @IntRange(min = 1, max = 100) int factor, @ForAll long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        float[] re = new float[9000];
        float[] im = new float[re.length];
        for (int i = 0; i < re.length; i++) {
            re[i] = (float) random.nextGaussian();
            im[i] = (float) random.nextGaussian();
        }
        long first = random.nextLong(1L << 40);
        for (Kernels kernels : TWINS) {
            List<Output> whole = new ArrayList<>();
            new Downconverter(kernels, 1, 0.31, factor, true).process(re, im, 0, re.length, first, into(whole));
            List<Output> pieces = new ArrayList<>();
            Downconverter converter = new Downconverter(kernels, 1, 0.31, factor, true);
            int at = 0;
            while (at < re.length) {
                int count = Math.min(re.length - at, random.nextInt(random.nextBoolean() ? 4 : 3000));
                converter.process(re, im, at, count, first + at, into(pieces));
                at += count;
            }
            assertThat(pieces).isEqualTo(whole).hasSize((int) Downconverter.outputCount(factor, first, re.length));
        }
    }

    @Property(seed = "4", tries = 40)
    void interiorsThatWereMadeAheadChangeNoBit(@ForAll @IntRange(min = 2, max = 40) int factor, @ForAll long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        boolean complex = random.nextBoolean();
        Downconverter[] converters = new Downconverter[3];
        Arrays.setAll(converters, i -> new Downconverter(1, 0.31, factor, complex));
        List<Output> plain = new ArrayList<>();
        List<Output> helped = new ArrayList<>();
        Interior interior = new Interior(3000 / factor + 1);
        long index = random.nextLong(1L << 40);
        for (int run = 0; run < 12; run++) {
            int count = random.nextInt(1, 3000);
            float[][] planes = new float[2][count];
            for (int i = 0; i < 2 * count; i++) {
                planes[i % 2][i / 2] = (float) random.nextGaussian();
            }
            converters[0].process(planes[0], planes[1], 0, count, index, into(plain));
            if (random.nextInt(4) == 0) {
                converters[1].process(planes[0], planes[1], 0, count, index, into(helped));
            } else {
                interior.fill(converters[2], planes[0], planes[1], count, index);
                interior.process(converters[1], planes[0], planes[1], count, index, into(helped));
            }
            int gap = random.nextInt(5) == 0 ? 7 : 0;
            index += count + gap;
        }
        assertThat(helped).isNotEmpty().isEqualTo(plain);
    }

    @ParameterizedTest
    @ValueSource(ints = {3, 4, 10})
    void whatLiesPastTheGivenSamplesDoesNotCount(int factor) {
        for (int count = 900; count < 940; count++) {
            float[] samples = new float[1100];
            Arrays.fill(samples, count, samples.length, Float.NaN);
            List<Output> outputs = new ArrayList<>();
            new Downconverter(1, 0.1, factor, true).process(samples, samples, 0, count, 0, into(outputs));
            assertThat(outputs).isNotEmpty().allMatch(output -> output.magnitude() == 0);
        }
    }

    @Test
    void nothingFromBeforeAGapComesOutAfterIt() {
        Downconverter converter = new Downconverter(1, 0.1, 6, true);
        tone(converter, 0.1, 1000, true);
        List<Output> after = new ArrayList<>();
        converter.process(new float[1000], new float[1000], 0, 1000, 1001, into(after));
        assertThat(after).isNotEmpty().allMatch(output -> output.magnitude() == 0 && output.index() * 6 > 1001);
    }
}
