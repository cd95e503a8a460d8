package ionlines.dsp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class KernelsTest {
    private static final int ROOM = 700 + 2 * Kernels.SLACK;

    private final Kernels vector = KernelChoice.BEST;
    private final Kernels scalar = new ScalarKernels("reference");

    private static float[] noise(SplittableRandom random, int length) {
        float[] values = new float[length];
        for (int i = 0; i < length; i++) {
            values[i] = (float) random.nextDouble(-1, 1);
        }
        return values;
    }

    private static void assertClose(float[] actual, float[] expected, int count) {
        for (int i = 0; i < count; i++) {
            assertThat(actual[i]).isCloseTo(expected[i], within(1e-5f));
        }
    }

    @Test
    void theVectorTwinIsWhatIsTested() {
        assertThat(vector.description()).startsWith("vector");
    }

    @Property(seed = "1", tries = 100)
    void unpackingIsExact(@ForAll @IntRange(max = 300) int count, @ForAll long seed) {
        int[] words = new SplittableRandom(seed).ints(count + 1).toArray();
        words[count / 2] = 0x7FFF8000;
        for (Kernels kernels : List.of(vector, scalar)) {
            float[] re = new float[count];
            float[] im = new float[count];
            assertThat(kernels.unpack16(words, count, 0.5f, re, im)).isEqualTo(count == 0 ? 0 : 32768);
            for (int i = 0; i < count; i++) {
                assertThat(re[i]).isEqualTo((short) words[i] / 2f);
                assertThat(im[i]).isEqualTo((short) (words[i] >>> 16) / 2f);
            }
        }
    }

    @Property(seed = "3", tries = 100)
    void unpackingWideWordsIsExactAndFindsNaN(
            @ForAll @IntRange(min = 1, max = 300) int count, @ForAll boolean floats, @ForAll long seed) {
        float[] values = noise(new SplittableRandom(seed), 2 * count);
        int[] words = new int[2 * count];
        Arrays.setAll(words, i -> floats ? Float.floatToIntBits(values[i]) : (int) (values[i] * 2e9));
        for (Kernels kernels : List.of(vector, scalar)) {
            float[][] planes = new float[2][count];
            float peak = kernels.unpack32(words, count, floats, 0.5f, planes[0], planes[1]);
            float most = 0;
            for (int i = 0; i < words.length; i++) {
                assertThat(planes[i % 2][i / 2]).isEqualTo(0.5f * (floats ? values[i] : (float) words[i]));
                most = Math.max(most, Math.abs(planes[i % 2][i / 2]));
            }
            assertThat(peak).isEqualTo(most);
            int[] spoilt = words.clone();
            spoilt[count] = Float.floatToIntBits(Float.NaN);
            assertThat(kernels.unpack32(spoilt, count, true, 1, planes[0], planes[1]))
                    .isNaN();
        }
    }

    @Property(seed = "2", tries = 100)
    void twinsAgree(
            @ForAll @IntRange(max = 300) int count, @ForAll @IntRange(min = 1, max = 15) int size, @ForAll long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        float[] a = noise(random, ROOM);
        float[] b = noise(random, ROOM);
        float[] taps = noise(random, 2 * (1 + size / 2));
        float[] longTaps = noise(random, 16 * size);
        Phasors phasors = new Phasors(ROOM);
        System.arraycopy(b, 0, phasors.cos, 0, ROOM);
        System.arraycopy(a, 0, phasors.sin, 0, ROOM);
        phasors.at = size;
        phasors.rotorRe = 0.6f;
        phasors.rotorIm = -0.8f;
        List<float[][]> results = new ArrayList<>();
        for (Kernels kernels : List.of(vector, scalar)) {
            float[][] out = {a.clone(), b.clone(), new float[ROOM], new float[ROOM], new float[ROOM]};
            kernels.mix(a, b, 3, count, phasors, out[0], out[1]);
            kernels.split(a, size, count, out[2], out[3], 0);
            kernels.halfBand(a, b, taps, count, out[4]);
            results.add(out);
        }
        for (int i = 0; i < 5; i++) {
            assertClose(results.get(0)[i], results.get(1)[i], count);
        }
        float[] summary = new float[4];
        vector.peakAndEnergy(a, b, count, summary, 0);
        scalar.peakAndEnergy(a, b, count, summary, 2);
        assertThat(summary[0]).isCloseTo(summary[2], within(1e-6f));
        assertThat(summary[1]).isCloseTo(summary[3], within(1e-3f));
        assertThat(vector.dot(a, count, longTaps)).isCloseTo(scalar.dot(a, count, longTaps), within(2e-5f));
    }
}
