package ionlines.kernels;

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
    void countsWhatReachesALevelOrIsNaN(@ForAll @IntRange(min = 1, max = 300) int count, @ForAll long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        float[][] planes = {noise(random, ROOM), noise(random, ROOM)};
        float[] reaching = {1, -1, 2, Float.NaN, Float.NEGATIVE_INFINITY};
        int[] places = random.ints(7, 0, count + 6).toArray();
        for (int place : places) {
            planes[random.nextInt(2)][place] = reaching[random.nextInt(reaching.length)];
        }
        long inside = Arrays.stream(places)
                .distinct()
                .filter(place -> place >= 3 && place < count + 3)
                .count();
        for (Kernels kernels : List.of(vector, scalar)) {
            assertThat(kernels.countReaching(planes[0], planes[1], 3, count, 1)).isEqualTo(inside);
        }
    }

    @Property(seed = "2", tries = 100)
    void twinsAgree(
            @ForAll @IntRange(max = 300) int count,
            @ForAll @IntRange(min = 1, max = 15) int size,
            @ForAll boolean dealt,
            @ForAll long seed) {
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
            float[][] out = new float[13][ROOM];
            Outlet[] to = new Outlet[6];
            Arrays.setAll(
                    to,
                    i -> dealt
                            ? new Outlet().dealt(out[2 * i], 0, out[2 * i + 1], 1)
                            : new Outlet().inRow(out[2 * i], 0));
            kernels.mix(a, b, 3, count, phasors, to[0], to[1]);
            kernels.mixReal(a, 3, count, phasors, to[2], to[3]);
            kernels.copy(a, count, to[4]);
            kernels.halfBand(a, b, taps, count, new Outlet().inRow(new float[ROOM], 0), to[5]);
            out[12] = b.clone();
            kernels.addFiltered(a, size, taps, out[12], 0, count / 16 * 16);
            results.add(out);
        }
        for (int i = 0; i < 13; i++) {
            assertClose(results.get(0)[i], results.get(1)[i], dealt ? count / 2 : count);
        }
        float[] summary = new float[4];
        vector.peakAndEnergy(a, b, size, count, summary, 0);
        scalar.peakAndEnergy(a, b, size, count, summary, 2);
        assertThat(summary[0]).isCloseTo(summary[2], within(1e-6f));
        assertThat(summary[1]).isCloseTo(summary[3], within(1e-3f));
        assertThat(vector.dot(a, count, longTaps)).isCloseTo(scalar.dot(a, count, longTaps), within(2e-5f));
    }

    @Property(seed = "3", tries = 50)
    void productsOfWholeNumbersAreExact(@ForAll @IntRange(max = 70) int count, @ForAll long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        double[][] rows = new double[6][];
        Arrays.setAll(rows, i -> random.ints(count, -99, 99).asDoubleStream().toArray());
        for (Kernels kernels : List.of(vector, scalar)) {
            double[] out = new double[Kernels.SLACK];
            Arrays.fill(out, 7);
            kernels.products(rows[0], rows[1], rows[2], rows[3], rows[4], rows[5], out);
            for (int p = 0; p < 8; p++) {
                double sum = 0;
                for (int k = 0; k < count; k++) {
                    sum += rows[p / 4][k] * rows[2 + p % 4][k];
                }
                assertThat(out[p]).isCloseTo(sum, within(0.0));
            }
        }
    }
}
