package ionlines.motion;

import ionlines.linalg.Matrices;
import ionlines.retrieval.BinRange;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** How far the centroid of each strong peak lies from its mean, part by part, in the frame's bins. */
final class Centroids {
    /** Where a peak has died down to this share of its best weight, it says nothing more. */
    private static final double LEAST_WEIGHT = 1e-3;

    /**
     * One peak.
     *
     * @param bins among those of a part
     * @param bin its centroid, among the frame's bins
     */
    record Peak(BinRange bins, double bin, Series offsets) {}

    /** A peak's power over the floor in each part, and its first moment about the first bin. */
    private record Moments(BinRange bins, double[] areas, double[] moments) {}

    private Centroids() {}

    static List<Peak> of(Scene scene, int parts) {
        double[] floor = scene.binned(scene.floor(), parts);
        double[] power = scene.binned(scene.segments().meanPower(), parts);
        int count = scene.segments().count() * parts;
        List<Moments> all =
                Humps.strongest(
                                power,
                                floor,
                                scene.watched(parts),
                                scene.segments().count(),
                                parts)
                        .stream()
                        .map(bins -> parts == 1
                                ? ofSegments(scene, bins)
                                : new Moments(bins, new double[count], new double[count]))
                        .toList();
        if (parts > 1 && !all.isEmpty()) {
            scene.segments().spectra(parts, (t, spectrum) -> gather(t, spectrum, floor, all));
        }
        List<Peak> peaks = new ArrayList<>();
        for (Moments moments : all) {
            measured(scene, parts, moments, power, floor).ifPresent(peaks::add);
        }
        return peaks;
    }

    private static Moments ofSegments(Scene scene, BinRange bins) {
        double[] weights = new double[bins.count()];
        Arrays.setAll(weights, k -> 1 / scene.floor()[bins.from() + k]);
        double[] areas = scene.segments().power(bins.from(), weights);
        Arrays.setAll(weights, k -> k * weights[k]);
        double[] moments = scene.segments().power(bins.from(), weights);
        for (int s = 0; s < areas.length; s++) {
            areas[s] -= bins.count();
            moments[s] -= bins.count() * (bins.count() - 1.0) / 2;
        }
        return new Moments(bins, areas, moments);
    }

    private static void gather(int index, float[] power, double[] floor, List<Moments> all) {
        for (Moments peak : all) {
            BinRange bins = peak.bins();
            for (int k = bins.from(); k < bins.to(); k++) {
                double excess = power[k] / floor[k] - 1;
                peak.areas()[index] += excess;
                peak.moments()[index] += (k - bins.from()) * excess;
            }
        }
    }

    /** Each part counts by how much of the peak is there. Empty ones, and those that hold an edge, do not count. */
    private static Optional<Peak> measured(Scene scene, int parts, Moments peak, double[] power, double[] floor) {
        BinRange bins = peak.bins();
        double[] powers = new double[scene.segments().count()];
        for (int s = 0; s < powers.length; s++) {
            powers[s] =
                    Math.max(0, 1 + Matrices.sum(peak.areas(), s * parts, (s + 1) * parts) / (parts * bins.count()));
        }
        PresenceFit fit = PresenceFit.of(PowerTrace.ofBand(scene.segments().starts(), powers, parts * bins.count()));
        double[] weights = weights(fit, bins, power, floor);
        double least = LEAST_WEIGHT * Matrices.max(weights);
        Series series = new Series(new double[peak.areas().length], new double[peak.areas().length]);
        double[] shares = new double[peak.areas().length];
        for (int t = 0; t < shares.length; t++) {
            if (weights[t / parts] > least) {
                double expected = fit.signal(t / parts) * bins.count();
                series.weights()[t] = weights[t / parts];
                series.offsets()[t] = scene.width(parts) * peak.moments()[t] / expected;
                shares[t] = scene.width(parts) * peak.areas()[t] / expected;
            }
        }
        double area = Matrices.dot(shares, series.weights());
        if (series.count() < 2 || !(area > 0)) {
            return Optional.empty();
        }
        double centre = Matrices.dot(series.offsets(), series.weights()) / area;
        double bin = scene.fine(bins.from() + Math.max(0, Math.min(bins.count(), centre)), parts);
        return Optional.of(new Peak(bins, bin, series.less(centre, shares).normalised()));
    }

    /** The first moment scatters by noise, by noise that beats with the line, and by the line's own flicker. */
    private static double[] weights(PresenceFit fit, BinRange bins, double[] power, double[] floor) {
        double[] shape = new double[bins.count()];
        Arrays.setAll(shape, k -> Math.max(1e-9, power[bins.from() + k] / floor[bins.from() + k] - 1));
        Matrices.scale(shape, shape.length / Matrices.sum(shape, 0, shape.length));
        double centre = 0;
        for (int k = 0; k < shape.length; k++) {
            centre += k * shape[k] / shape.length;
        }
        double[] terms = new double[3];
        for (int k = 0; k < shape.length; k++) {
            double lever = (k - centre) * (k - centre) + 1e-3;
            terms[0] += lever;
            terms[1] += 2 * lever * shape[k];
            terms[2] += Math.min(1, fit.level().flicker()) * lever * shape[k] * shape[k];
        }
        double[] weights = new double[fit.trace().count()];
        for (int s = 0; s < weights.length; s++) {
            double signal = fit.signal(s);
            weights[s] = signal * signal / (terms[0] + signal * (terms[1] + signal * terms[2]));
        }
        return weights;
    }
}
