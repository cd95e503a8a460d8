package ionlines.comb;

import ionlines.dsp.Fft;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.DoubleStream;

/** The comb scan beside the direct sum, for the xenon shot: 8 ms at 100 MS/s, three pickups, 10 to 510 kHz. */
public final class CombBench {
    /** The direct sum is timed on every so-manieth frequency of the scan's grid. */
    private static final int THINNING = 100;

    private CombBench() {}

    private static double bestSeconds(Runnable work) {
        return DoubleStream.generate(() -> {
                    long startNs = System.nanoTime();
                    work.run();
                    return (System.nanoTime() - startNs) * 1e-9;
                })
                .limit(4)
                .min()
                .orElseThrow();
    }

    public static void main(String[] args) {
        double[][] signals = Bunches.signals(Bunches.XENON, Bunches.THREE_PICKUPS, 8e-3, 3e-5, 5, 1);
        Comb comb = Bunches.comb(Bunches.THREE_PICKUPS, 0.1);
        List<CombFinder.Range> ranges = List.of(new CombFinder.Range(10e3 / Bunches.RATE_HZ, 510e3 / Bunches.RATE_HZ));
        Pickups pickups = new Pickups(signals, comb, true);
        Fft fft = new Fft(HarmonicSum.transformLength(pickups.length(), comb));
        CombFinder plain = new CombFinder(comb, ranges, 0.01, false);
        CombFinder usual = new CombFinder(comb, ranges, 0.01, true);
        CombFinder.Scan grid = plain.scan(pickups, pickups.transforms(CombFinder.SCAN_HARMONICS, fft));
        double[] sink = new double[1];
        double directS = THINNING
                * bestSeconds(() -> {
                    for (int i = 0; i < grid.values().length; i += THINNING) {
                        sink[0] +=
                                pickups.combined(grid.first() + i * grid.step()).mean();
                    }
                });
        Map<String, Double> seconds = new LinkedHashMap<>();
        seconds.put("direct sum on the same " + grid.values().length + " frequencies", directS);
        seconds.put(
                "harmonic sum, with its transforms",
                bestSeconds(() -> plain.scan(pickups, pickups.transforms(CombFinder.SCAN_HARMONICS, fft))));
        seconds.put(
                "the same with the discriminator",
                bestSeconds(() -> usual.scan(pickups, pickups.transforms(CombFinder.SCAN_HARMONICS, fft))));
        seconds.put("all steps to the lines, with ideal pickups", bestSeconds(() -> usual.find(signals)));
        CombFinder calibrating = usual.with(new Comb(0.25, comb.offsets(), 0.1, 0.004, false, Comb.Known.OFFSETS));
        seconds.put("the same with the calibration", bestSeconds(() -> calibrating.find(signals)));
        System.out.println("| Work | Seconds | Times as fast |\n|---|---|---|");
        seconds.forEach((work, s) -> System.out.printf(Locale.ROOT, "| %s | %.2f | %.0f |%n", work, s, directS / s));
    }
}
