package ionlines.counting;

import ionlines.linalg.Matrices;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * How the number of ions begins and changes. Each ion decays by itself, and daughters arrive one by one.
 *
 * @param first the chance of each number when the watch begins
 * @param paces the chance that a filling beats at each pace
 */
record Population(double decayPerS, double arrivalsPerS, double[] first, double[] paces) {
    /** The most ions that are followed. */
    static final int MAX_IONS = 48;

    /** Fillings differ by as much as chance makes them at least, and by this much where all seem to have one ion. */
    private static final double LEAST_VARIANCE = 0.03;

    /** The share of the fillings that may have any number. */
    private static final double STRAY_SHARE = 0.01;

    private static final double SLOW_SHARE = 0.05;

    /** So many decays in a frame are always weighed, and more while they have this chance. */
    private static final int LEAST_STEPS = 3;

    private static final double NEGLIGIBLE = 1e-6;

    /** Returns a smooth distribution with the mean and the variance that some counts of fillings have. */
    static double[] smoothed(double[] counts) {
        double[] moments = new double[3];
        for (int n = 1; n < counts.length; n++) {
            Matrices.addScaled(moments, counts[n] + NEGLIGIBLE, new double[] {1, n, n * n});
        }
        double mean = moments[1] / moments[0];
        double shape =
                mean * mean / Math.max(Math.max(LEAST_VARIANCE, mean - 1), moments[2] / moments[0] - mean * mean);
        double[] first = new double[MAX_IONS + 1];
        Arrays.setAll(first, n -> n == 0 ? 0 : Math.exp((shape - 1) * Math.log(n / mean) - shape * (n / mean - 1)));
        double empty = Math.max(STRAY_SHARE, counts[0] / (counts[0] + moments[0]));
        double total = Matrices.sum(first, 0, first.length);
        Arrays.setAll(
                first,
                n -> n == 0
                        ? empty
                        : (1 - empty) * ((1 - STRAY_SHARE) * first[n] / total + STRAY_SHARE / (n * (n + 1))));
        return first;
    }

    /** Returns the shares of some counts, with one more filling that is most likely of the first kind. */
    static double[] shares(double[] counts) {
        double total = Matrices.sum(counts, 0, counts.length) + 1;
        return IntStream.range(0, counts.length)
                .mapToDouble(i -> (counts[i] + (i == 0 ? 1 - SLOW_SHARE * (counts.length - 1) : SLOW_SHARE)) / total)
                .toArray();
    }

    Population with(double ownDecayPerS, double ownArrivalsPerS) {
        return new Population(ownDecayPerS, ownArrivalsPerS, first, paces);
    }

    double meanIons() {
        return IntStream.range(1, first.length).mapToDouble(n -> n * first[n]).sum() / (1 - first[0]);
    }

    /** Returns, for each number up to {@code most}, the chances that it falls by -1, 0, 1 and so on within a frame. */
    double[][] steps(double frameS, int most) {
        double decays = Math.min(0.9, -Math.expm1(-decayPerS * frameS));
        double arrives = Math.min(0.5, arrivalsPerS * frameS);
        double[][] steps = new double[most + 1][];
        for (int n = 0; n <= most; n++) {
            double[] row = new double[n + 2];
            double chance = Math.pow(1 - decays, n);
            row[0] = n < most ? arrives * chance : 0;
            int gone = 0;
            for (; gone <= n && (gone <= Math.max(LEAST_STEPS, n * decays) || chance > NEGLIGIBLE); gone++) {
                row[gone + 1] = (gone == 0 ? 1 - arrives : 1) * chance;
                chance *= decays / (1 - decays) * (n - gone) / (gone + 1);
            }
            steps[n] = Arrays.copyOf(row, gone + 1);
        }
        return steps;
    }
}
