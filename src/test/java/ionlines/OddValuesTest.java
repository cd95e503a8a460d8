package ionlines;

import static org.assertj.core.api.Assertions.assertThat;

import ionlines.baseline.NoiseFloor;
import ionlines.comb.Comb;
import ionlines.comb.CombFinder;
import ionlines.decay.TransientFinder;
import ionlines.denoise.Denoiser;
import ionlines.dsp.BinNoise;
import ionlines.dsp.Periodogram;
import ionlines.dsp.Window;
import ionlines.motion.MovingLines;
import ionlines.retrieval.BinRange;
import ionlines.retrieval.LineFinder;
import ionlines.retrieval.LineSearch;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** The numerics come to an end whatever the values are, with a result or with an exception. */
@Timeout(value = 300, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class OddValuesTest {
    private static final int DRAWS = Integer.getInteger("ionlines.draws", 60);
    private static final double[] ODD = {0, 1e-300, 1e-30, 1e15, 1e150, 1e300, Double.POSITIVE_INFINITY, Double.NaN};

    /** Noise and a tone, of which a stretch is multiplied or replaced by an odd value. */
    private static double[] drawn(SplittableRandom random, int length) {
        double rad = random.nextDouble(3);
        double noise = random.nextInt(4) == 0 ? 0 : Math.pow(10, -random.nextDouble(4));
        double[] values = new double[length];
        Arrays.setAll(values, n -> Math.cos(rad * n) + noise * random.nextGaussian());
        double odd = ODD[random.nextInt(ODD.length)];
        boolean multiplied = random.nextBoolean();
        int count = (int) Math.min(length, Math.pow(2 * length, random.nextDouble()));
        int from = random.nextInt(length - count + 1);
        for (int n = from; n < from + count; n++) {
            values[n] = multiplied ? odd * values[n] : odd;
        }
        return values;
    }

    /** Some draws must give a result, or the numerics might never have been reached. */
    private static void assertEnds(Consumer<SplittableRandom> numerics) {
        int results = 0;
        for (int seed = 0; seed < DRAWS; seed++) {
            try {
                numerics.accept(new SplittableRandom(seed));
                results++;
            } catch (RuntimeException refused) {
                System.out.println("Seed " + seed + ": " + refused);
            }
        }
        assertThat(results).isGreaterThan(DRAWS / 4);
    }

    @Test
    void floors() {
        assertEnds(random -> {
            double[] power = Arrays.stream(drawn(random, 512)).map(Math::abs).toArray();
            double widthBins = random.nextInt(4) == 0 ? 1e12 : 25;
            new NoiseFloor(power, new BinNoise(Window.HANN, 16), widthBins).refit(new boolean[power.length]);
        });
    }

    @Test
    void frames() {
        assertEnds(random -> {
            Window window = random.nextBoolean() ? Window.HANN : Window.RECTANGULAR;
            double[] values = drawn(random, 128 * 16);
            float[] re = new float[values.length];
            IntStream.range(0, re.length).forEach(n -> re[n] = (float) values[n]);
            Periodogram frame = new Periodogram(128, 16, window);
            frame.add(re, new float[re.length], 0, re.length);
            BinRange all = new BinRange(0, 128);
            MovingLines.find(
                    frame,
                    new LineSearch(all, List.of(all), 0.01, 0, true, 8),
                    new LineFinder(window)::find,
                    new MovingLines.Settings(true, true, true, -10));
        });
    }

    @Test
    void transients() {
        assertEnds(random -> new TransientFinder(
                        List.of(new TransientFinder.Range(0, 0.5)), 0.01, true, IntStream::sequential)
                .find(drawn(random, 128), new double[0]));
    }

    @Test
    void combs() {
        assertEnds(random -> {
            Comb comb = new Comb(
                    0.25, List.of(0.1), 0.1, 0.02, true, random.nextBoolean() ? Comb.Known.ALL : Comb.Known.OFFSETS);
            new CombFinder(comb, List.of(new CombFinder.Range(0, 0.05)), 0.01, false)
                    .find(new double[][] {drawn(random, 1024)});
        });
    }

    @Test
    void denoising() {
        assertEnds(random -> Denoiser.AUTOMATIC.apply(drawn(random, 100)));
    }
}
