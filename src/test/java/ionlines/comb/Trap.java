package ionlines.comb;

import java.util.List;
import java.util.SplittableRandom;

/** A trap with real cables and amplifiers, which are worked out in time and so not as the product does. */
final class Trap {
    static final int SAMPLES = 26_000;
    /** The amplifiers' equations are stepped this much finer than the samples. */
    private static final int STEPS = 8;

    double[] frequencies = {0.005, 0.005056, 0.00707};
    double[] heights = {1, 0.5, 0.3};
    List<Double> offsets = Bunches.THREE_PICKUPS;
    List<Double> trueOffsets = offsets;
    double gamma = 0.25;
    double[] delays = new double[3];
    double[] gains = {1, 1, 1};
    Amplifier amplifier = Amplifier.FLAT;
    double sine;
    double noise = 0.1;
    Comb.Known known = Comb.Known.OFFSETS;

    void only(double frequency) {
        frequencies = new double[] {frequency};
        heights = new double[] {1};
    }

    private double pulses(int pickup, double time) {
        double sum = 0;
        for (int s = 0; s < frequencies.length; s++) {
            double turns = frequencies[s] * (time - delays[pickup]) - gamma;
            double offset = trueOffsets.get(pickup);
            double out = turns - offset;
            double back = turns - 0.5 + offset;
            double widths = Math.min(Math.abs(out - Math.rint(out)), Math.abs(back - Math.rint(back))) / 0.02;
            sum += widths < 3 ? heights[s] * Math.exp(-2.7726 * widths * widths - 0.3 * time / SAMPLES) : 0;
        }
        return sum;
    }

    private double[] channel(int pickup, SplittableRandom random) {
        double[] signal = new double[SAMPLES];
        int steps = amplifier.isFlat() ? 1 : STEPS;
        double leak = 2 * Math.PI * amplifier.highPass() / steps;
        double turn = 2 * Math.PI * amplifier.resonance() / steps;
        double charge = 0;
        double place = 0;
        double speed = 0;
        for (int i = 0; i < SAMPLES * steps; i++) {
            double value = (pulses(pickup, (double) i / steps) - charge) / (1 + leak / 2);
            charge += leak * value;
            if (amplifier.hasLowPass()) {
                speed += turn * (value - place - speed / amplifier.quality());
                value = place;
                place += turn * speed;
            }
            if (i % steps == 0) {
                int n = i / steps;
                signal[n] =
                        gains[pickup] * value + 0.3 * Math.sin(2 * Math.PI * sine * n) + noise * random.nextGaussian();
            }
        }
        return signal;
    }

    CombFinder.Result find(int seed) {
        SplittableRandom random = new SplittableRandom(seed).split();
        double[][] signals = new double[offsets.size()][];
        for (int c = 0; c < signals.length; c++) {
            signals[c] = channel(c, random);
        }
        Comb comb = new Comb(0.25, offsets, 0.1, 0.004, false, known);
        return new CombFinder(comb, List.of(new CombFinder.Range(0.001, 0.03)), 0.01, true).find(signals);
    }
}
