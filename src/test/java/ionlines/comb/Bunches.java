package ionlines.comb;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;

/** Pickup signals of known bunches, made independently of the product's simulator. */
final class Bunches {
    static final double RATE_HZ = 100e6;
    static final List<Double> THREE_PICKUPS = List.of(0.0, -0.038, 0.06);
    /** Mass and natural abundance in percent of the seven main isotopes, by rising frequency. */
    static final double[][] XENON = {
        {135.907, 8.86},
        {133.905, 10.44},
        {131.904, 26.91},
        {130.905, 21.23},
        {129.904, 4.07},
        {128.905, 26.40},
        {127.904, 1.91}
    };

    private Bunches() {}

    static Comb comb(List<Double> offsets, double start) {
        return new Comb(0.25, offsets, start, 0.004, false);
    }

    static double hertz(double mass) {
        return 100e3 * Math.sqrt(131.904 / mass);
    }

    /** Triangles 0.02 periods wide at half height, which widen by {@code diffusion} periods per turn and keep their area. */
    static double[][] signals(
            double[][] species, List<Double> offsets, double seconds, double diffusion, double noise, long seed) {
        SplittableRandom random = new SplittableRandom(seed).split();
        double[][] signals = new double[offsets.size()][(int) Math.round(seconds * RATE_HZ)];
        for (int c = 0; c < signals.length; c++) {
            double[] signal = signals[c];
            Arrays.setAll(signal, n -> noise * random.nextGaussian());
            for (double[] ion : species) {
                double period = RATE_HZ / hertz(ion[0]);
                for (int pass = 0; pass < 2 * signal.length / period; pass++) {
                    double turns = 0.25 + pass / 2.0 + (pass % 2 == 0 ? 1 : -1) * offsets.get(c);
                    double width = Math.hypot(0.02, diffusion * turns);
                    int end = (int) Math.min(signal.length - 1, (turns + width) * period);
                    for (int n = (int) Math.ceil((turns - width) * period); n <= end; n++) {
                        signal[n] += ion[1] * 0.02 / width * (1 - Math.abs(n / period - turns) / width);
                    }
                }
            }
        }
        return signals;
    }

    /** Searches from 0.1 to 5.1 times 100 kHz. */
    static List<CombLine> lines(double[][] signals, Comb comb) {
        return new CombFinder(comb, List.of(new CombFinder.Range(10e3 / RATE_HZ, 510e3 / RATE_HZ)), 0.01, true)
                .find(signals)
                .lines();
    }
}
