package ionlines.retrieval;

import ionlines.dsp.Periodogram;
import ionlines.dsp.Window;
import java.util.List;
import java.util.Locale;
import java.util.function.ToIntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Times the retrieval of one band, and whole frames by their number of lines. The figures are medians, warm. */
public final class RetrievalBench {
    private static final long TRIAL_NS = 4_000_000_000L;

    private RetrievalBench() {}

    public static void main(String[] args) {
        System.out.println("| Work | µs |\n|---|---|");
        for (int averages : new int[] {20, 256}) {
            List<Periodogram> frames = IntStream.range(0, 50)
                    .mapToObj(seed -> new Scene(500, averages, seed)
                            .freshPhases()
                            .tone(300.2, 20)
                            .tone(302.2, 20)
                            .frame())
                    .toList();
            report("two lines in 21 bins, counted and refined, " + averages + " segments", frames, 2, frame -> {
                BandBins band = BandBins.inWhiteNoise(frame, new BinRange(291, 312), 1);
                return new ToneSearch(band, new BinRange(298, 305)).significant(5, 12, 0).length;
            });
        }
        LineFinder finder = new LineFinder(Window.HANN);
        BinRange all = new BinRange(0, 32_768);
        LineSearch search = new LineSearch(all, List.of(all), 1e-4, 0, true, all.count() / 20.0);
        for (int lines : new int[] {0, 20, 200}) {
            Scene scene = new Scene(all.count(), 32, 1);
            IntStream.range(0, lines).forEach(j -> scene.tone((j + scene.uniform(0.3, 0.7)) * all.count() / lines, 25));
            report(
                    "a frame of 32 768 x 32 with " + lines + " lines",
                    List.of(scene.frame()),
                    lines,
                    frame -> finder.find(frame, search).lines().size());
        }
    }

    private static void report(String work, List<Periodogram> frames, int lines, ToIntFunction<Periodogram> counter) {
        DoubleStream.Builder times = DoubleStream.builder();
        for (long endNs = System.nanoTime() + 2 * TRIAL_NS; System.nanoTime() < endNs; ) {
            for (Periodogram frame : frames) {
                long startNs = System.nanoTime();
                if (counter.applyAsInt(frame) != lines) {
                    throw new AssertionError(work + ": the count is wrong");
                }
                if (endNs - startNs < TRIAL_NS) {
                    times.add((double) (System.nanoTime() - startNs) * 1e-3);
                }
            }
        }
        double[] sorted = times.build().sorted().toArray();
        System.out.printf(Locale.ROOT, "| %s | %.0f |%n", work, sorted[sorted.length / 2]);
    }
}
