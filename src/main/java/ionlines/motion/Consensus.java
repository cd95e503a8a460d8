package ionlines.motion;

import ionlines.linalg.Matrices;
import ionlines.linalg.Medians;
import java.util.Arrays;
import java.util.List;

/**
 * The motion that most peaks agree on. Each peak's offsets are that motion times its scaling, and a constant of its own,
 * since they are not all there at the same times.
 *
 * @param offsets at the scaling's reference bin
 * @param cost how badly the peaks agree, in nats
 */
record Consensus(Series offsets, Scaling scaling, double cost) {
    private static final int PASSES = 6;
    /** The odds for each of a scene's scalings over the next. */
    private static final double ORDER_NATS = 3;
    /** No magnet wanders by more than this share of its field. */
    private static final double MOST_STRETCH = 0.05;

    /**
     * Returns the best under any of the scalings, of which the last is uniform. There must be a peak.
     *
     * @param taken the offsets that were taken out before the peaks were measured, with {@code takenScaling}
     */
    static Consensus of(List<Centroids.Peak> peaks, List<Scaling> scalings, double[] taken, Scaling takenScaling) {
        Series[] whole = peaks.stream()
                .map(peak -> peak.offsets().less(-takenScaling.at(peak.bin()), taken))
                .toArray(Series[]::new);
        Consensus best = fit(peaks, whole, scalings.get(scalings.size() - 1), taken);
        for (int i = scalings.size() - 2; i >= 0; i--) {
            Consensus rival = fit(peaks, whole, scalings.get(i), taken);
            double stretch =
                    Math.sqrt(rival.offsets().variance()) * rival.scaling().perBin();
            best = rival.cost() < best.cost() + ORDER_NATS && stretch < MOST_STRETCH ? rival : best;
        }
        return best;
    }

    /**
     * At first no peak counts more than the median one, lest a steady spur decide alone. Then each counts by its noise,
     * or by its disagreement if that is more.
     */
    private static Consensus fit(List<Centroids.Peak> peaks, Series[] whole, Scaling scaling, double[] start) {
        double[] factors =
                peaks.stream().mapToDouble(peak -> scaling.at(peak.bin())).toArray();
        double[] noise =
                peaks.stream().mapToDouble(peak -> peak.offsets().noise()).toArray();
        double typical = Medians.ranked(noise.clone(), noise.length, noise.length / 2);
        double[] trust =
                Arrays.stream(noise).map(own -> 1 / Math.max(own, typical)).toArray();
        Series common = mean(whole, factors, trust, start);
        double cost = 0;
        for (int pass = 0; pass < PASSES; pass++) {
            double allowed = common.noise() * (1 + 3 * Math.sqrt(2.0 / common.count()));
            cost = 0;
            for (int p = 0; p < trust.length; p++) {
                double apart = whole[p].less(factors[p], common.offsets()).variance();
                trust[p] = 1 / Math.max(noise[p], apart - factors[p] * factors[p] * allowed);
                cost += whole[p].count() * Math.log(apart + noise[p]);
            }
            common = mean(whole, factors, trust, common.offsets());
        }
        return new Consensus(common, scaling, cost);
    }

    /** Each peak's constant is its mean distance from the {@code earlier} offsets. */
    private static Series mean(Series[] peaks, double[] factors, double[] trust, double[] earlier) {
        double[] sums = new double[earlier.length];
        double[] weights = new double[earlier.length];
        for (int p = 0; p < peaks.length; p++) {
            double constant = peaks[p].less(factors[p], earlier).mean();
            for (int t = 0; t < sums.length; t++) {
                sums[t] += trust[p] * factors[p] * peaks[p].weights()[t] * (peaks[p].offsets()[t] - constant);
            }
            Matrices.addScaled(weights, trust[p] * factors[p] * factors[p], peaks[p].weights());
        }
        Arrays.setAll(sums, t -> weights[t] > 0 ? sums[t] / weights[t] : 0);
        return new Series(sums, weights).normalised();
    }
}
