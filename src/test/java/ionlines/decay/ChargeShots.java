package ionlines.decay;

import ionlines.linalg.Matrices;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Shots of a charge-detection trap: up to five single ions each, with overtones, in white noise of unit variance. They
 * drift, jump and get lost, and lie close enough to overlap now and then.
 */
final class ChargeShots {
    static final int LENGTH = 25_000;

    /** The heights of the harmonics of a rounded square wave, over that of the first. */
    static final double[] HEIGHTS = IntStream.rangeClosed(1, 7)
            .mapToDouble(h -> Math.sin(0.4 * Math.PI * h) / Math.sin(0.4 * Math.PI) / h * Math.exp(0.02 - 0.02 * h * h))
            .toArray();

    /** An ion whose fundamental is a cosine of that amplitude. One that does not jump has a jump of zero. */
    record Ion(double bin, double amplitude, double drift, double jumpBins, double jumpTime, double end) {
        /** Returns the Cramér-Rao bound of its amplitude, if it were alone and its overtones' heights were known. */
        double bound() {
            return Math.sqrt(2 / (end * LENGTH * Matrices.dot(HEIGHTS, HEIGHTS)));
        }
    }

    record Shot(List<Ion> ions, double[] samples) {}

    private ChargeShots() {}

    /** The ions of a shot have about so many errors of amplitude, and drift by about so many bins. */
    static Shot drawn(SplittableRandom random, double sigmas, double driftBins) {
        double[] samples = new double[LENGTH];
        Arrays.setAll(samples, n -> random.nextGaussian());
        List<Ion> ions = new ArrayList<>();
        for (int count = random.nextInt(6); count > 0; count--) {
            double charge = 1 + 0.055 * random.nextGaussian();
            boolean full = random.nextBoolean();
            Ion ion = new Ion(
                    (full ? 1509 : 1620) * Math.sqrt(charge),
                    sigmas * Math.sqrt(2.0 / LENGTH) * charge * (full ? 1.15 : 1),
                    driftBins * random.nextDouble(0.5, 1.5),
                    random.nextDouble() < 0.2 ? random.nextDouble(2, 15) * (random.nextBoolean() ? 1 : -1) : 0,
                    random.nextDouble(0.2, 0.8),
                    random.nextDouble() < 0.1 ? random.nextDouble(0.3, 0.9) : 1);
            add(ion, random.nextDouble(), samples);
            ions.add(ion);
        }
        return new Shot(ions, samples);
    }

    private static void add(Ion ion, double firstCycles, double[] samples) {
        for (int n = 0; n < ion.end() * LENGTH; n++) {
            double t = (double) n / LENGTH;
            double cycles = (ion.bin() + ion.drift() * t / 2) * t + ion.jumpBins() * Math.max(0, t - ion.jumpTime());
            double first = Math.cos(2 * Math.PI * (firstCycles + cycles));
            double before = 1;
            double cos = first;
            for (double height : HEIGHTS) {
                samples[n] += ion.amplitude() * height * cos;
                double next = 2 * first * cos - before;
                before = cos;
                cos = next;
            }
        }
    }

    static TransientFinder.Result found(double[] samples) {
        TransientFinder.Range all = new TransientFinder.Range(1.5 / LENGTH, 0.5 - 1.5 / LENGTH);
        return new TransientFinder(List.of(all), 0.01, true, IntStream::sequential)
                .expectingSingleIons()
                .find(samples, new double[0]);
    }
}
