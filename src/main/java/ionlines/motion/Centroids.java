package ionlines.motion;

import ionlines.baseline.Medians;
import ionlines.linalg.Matrices;
import ionlines.retrieval.BinRange;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/** How far the centroid of each strong peak lies from its mean, part by part, in the frame's bins. */
final class Centroids {
    private static final double PEAK_SIGMAS = 4;
    /** Bins under this share of a peak's height add more noise to its centroid than they add of the peak. */
    private static final double FLANK_SHARE = 0.02;

    private static final int MAX_PEAKS = 32;
    /** Keeps the look at a still frame to a few percent of its analysis. */
    private static final int BINS_PER_TAKEN_BIN = 16;

    private static final int LEAST_TAKEN_BINS = 128;

    private record Peak(BinRange bins, double nats) {}

    private final List<BinRange> peaks;
    private final double[][] offsets;

    Centroids(Scene scene, int parts) {
        double[] floor = scene.binned(scene.floor(), parts);
        peaks = strongest(scene, floor, parts);
        int count = scene.segments().count() * parts;
        double[][] areas = new double[peaks.size()][count];
        offsets = new double[peaks.size()][count];
        if (parts == 1) {
            for (int p = 0; p < areas.length; p++) {
                gather(p, scene, areas[p]);
            }
        } else if (!peaks.isEmpty()) {
            scene.segments().spectra(parts, (t, power) -> gather(t, power, floor, areas));
        }
        for (int p = 0; p < areas.length; p++) {
            double area = Matrices.sum(areas[p], 0, count);
            Matrices.addScaled(offsets[p], -Matrices.sum(offsets[p], 0, count) / area, areas[p]);
            Matrices.scale(offsets[p], scene.width(parts) * count / area);
        }
    }

    private void gather(int peak, Scene scene, double[] area) {
        BinRange bins = peaks.get(peak);
        Arrays.fill(area, -bins.count());
        Arrays.fill(offsets[peak], -bins.count() * (bins.count() - 1) / 2.0);
        for (int k = bins.from(); k < bins.to(); k++) {
            double[] power = scene.segments().power(k);
            Matrices.addScaled(area, 1 / scene.floor()[k], power);
            Matrices.addScaled(offsets[peak], (k - bins.from()) / scene.floor()[k], power);
        }
    }

    private void gather(int index, float[] power, double[] floor, double[][] areas) {
        for (int p = 0; p < areas.length; p++) {
            BinRange bins = peaks.get(p);
            for (int k = bins.from(); k < bins.to(); k++) {
                double excess = power[k] / floor[k] - 1;
                areas[p][index] += excess;
                offsets[p][index] += (k - bins.from()) * excess;
            }
        }
    }

    private static List<BinRange> strongest(Scene scene, double[] floor, int parts) {
        double[] power = scene.binned(scene.segments().meanPower(), parts);
        BinRange watched = scene.watched(parts);
        double noise = 1 / Math.sqrt(scene.segments().count() * (parts + 1) / 2.0);
        // Wilson and Hilferty's quantile of a gamma variable.
        double high = Math.pow(1 - noise * noise / 9 + PEAK_SIGMAS * noise / 3, 3);
        List<Peak> found = new ArrayList<>();
        for (int k = watched.from(); k < watched.to(); k++) {
            if (power[k] > high * floor[k]) {
                int from = k;
                while (from > watched.from() && power[from - 1] > (1 + noise) * floor[from - 1]) {
                    from--;
                }
                while (k < watched.to() && power[k] > (1 + noise) * floor[k]) {
                    k++;
                }
                found.add(peak(power, floor, from, k, parts == 1 ? 1 : 2, watched));
            }
        }
        found.sort(Comparator.comparingDouble(peak -> -peak.nats()));
        List<BinRange> taken = new ArrayList<>();
        int left = Math.max(LEAST_TAKEN_BINS, power.length / BINS_PER_TAKEN_BIN);
        for (int p = 0; p < Math.min(MAX_PEAKS, found.size()) && left > 0; p++) {
            taken.add(found.get(p).bins());
            left -= found.get(p).bins().count();
        }
        return taken;
    }

    private static Peak peak(double[] power, double[] floor, int from, int to, int margin, BinRange watched) {
        double height = 0;
        for (int k = from; k < to; k++) {
            height = Math.max(height, power[k] - floor[k]);
        }
        int low = from;
        while (power[low] - floor[low] < FLANK_SHARE * height) {
            low++;
        }
        int high = to;
        while (power[high - 1] - floor[high - 1] < FLANK_SHARE * height) {
            high--;
        }
        return new Peak(new BinRange(low, high).widened(margin).within(watched), Math.log(height / floor[low]));
    }

    List<BinRange> peaks() {
        return peaks;
    }

    double[] offsets(int peak) {
        return offsets[peak];
    }

    /**
     * Returns the offsets that most peaks agree on; there must be a peak. At first none counts more than the median
     * one, lest a steady spur decide alone. Then each counts by its noise, or by its disagreement if that is more.
     */
    double[] common() {
        double[] noise = Arrays.stream(offsets).mapToDouble(Centroids::noise).toArray();
        double typical = Medians.ranked(noise.clone(), noise.length, noise.length / 2);
        double[] weights =
                Arrays.stream(noise).map(own -> 1 / Math.max(own, typical)).toArray();
        double[] common = mean(weights);
        for (int pass = 0; pass < 2; pass++) {
            double allowed = noise(common) * (1 + 3 * Math.sqrt(2.0 / common.length));
            for (int p = 0; p < weights.length; p++) {
                double[] apart = offsets[p].clone();
                Matrices.addScaled(apart, -1, common);
                weights[p] = 1 / Math.max(noise[p], Matrices.dot(apart, apart) / apart.length - allowed);
            }
            common = mean(weights);
        }
        return common;
    }

    private double[] mean(double[] weights) {
        double[] mean = new double[offsets[0].length];
        double total = Matrices.sum(weights, 0, weights.length);
        for (int p = 0; p < weights.length; p++) {
            Matrices.addScaled(mean, weights[p] / total, offsets[p]);
        }
        return mean;
    }

    /** Second differences show the noise, and next to nothing of a smooth motion. */
    private static double noise(double[] series) {
        double squares = 1e-12;
        for (int t = 2; t < series.length; t++) {
            double bend = series[t] - 2 * series[t - 1] + series[t - 2];
            squares += bend * bend;
        }
        return squares / 6 / (series.length - 2);
    }
}
