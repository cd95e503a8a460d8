package ionlines.peaks;

import ionlines.linalg.Matrices;
import ionlines.peaks.ClusterModel.Points;
import ionlines.peaks.ClusterSearch.Cluster;
import ionlines.peaks.Noise.Law;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;

/** What the fits leave of a spectrum. The noise that stood on the peaks is shrunk to that of the floor. */
final class Remainder {
    /** A Gaussian has fallen to 0.2% at this distance. */
    private static final double BRIDGE_WIDTHS = 1.5;
    /** A point that counts for less has more error of shape than noise. */
    private static final double SURE_WEIGHT = 0.8;

    private final double[] y;
    private final Noise noise;
    private final double[] fittedFloor;
    private final double[] means;
    private final double[] weights;
    private final boolean[] fitted;

    /** Takes the sum of all peaks. */
    Remainder(double[] y, Ground ground, double[] sum, List<Cluster> clusters) {
        this.y = y;
        noise = ground.noise();
        fittedFloor = ground.floor().clone();
        means = ground.floor().clone();
        Arrays.setAll(means, i -> means[i] + Math.max(0, sum[i]));
        weights = new double[y.length];
        Arrays.fill(weights, 1);
        fitted = new boolean[y.length];
        for (Cluster cluster : clusters) {
            Points points = cluster.points();
            double[] own = cluster.fit().means();
            // A fit without peaks has only seen an error of the floor, which the next baseline must see too.
            for (int i = cluster.span().from(); i < cluster.span().to() && cluster.shapeErrors().length > 0; i++) {
                int k = i - points.first();
                fittedFloor[i] += cluster.fit().parameters()[0] * points.offsetUnit(k);
                means[i] = own[k];
                weights[i] = points.weights()[k];
                fitted[i] = true;
            }
        }
    }

    double[] means() {
        return means;
    }

    /** Marks the points where the shape of a peak is not known well enough to see the noise. */
    boolean[] doubtful() {
        boolean[] doubtful = new boolean[y.length];
        for (int i = 0; i < y.length; i++) {
            doubtful[i] = weights[i] < SURE_WEIGHT;
        }
        return doubtful;
    }

    /** Returns the remainder with each cluster on the floor that its fit asks for: the next baseline is made from it. */
    double[] onFittedFloor(Collection<Profile> profiles, Law law) {
        double[] floor = fittedFloor.clone();
        profiles.forEach(profile -> bridge(floor, profile));
        return on(floor, law);
    }

    /** A supple baseline climbs a broad peak. Cutting off its bulge there hands that part back to the peak. */
    private static void bridge(double[] floor, Profile profile) {
        int from = (int) Math.max(0, profile.centre() - BRIDGE_WIDTHS * profile.fwhm());
        int to = (int) Math.min(floor.length - 1, profile.centre() + BRIDGE_WIDTHS * profile.fwhm());
        for (int i = from + 1; i < to; i++) {
            floor[i] = Math.min(floor[i], floor[from] + (floor[to] - floor[from]) * (i - from) / (to - from));
        }
    }

    /** Returns a baseline at the height of the fitted floor. That of a logarithm or a root comes out too low. */
    double[] levelled(double[] curve, Law law) {
        double[] floor = curve.clone();
        if (law != Law.ADDITIVE) {
            Matrices.scale(floor, Matrices.sum(fittedFloor, 0, y.length) / Matrices.sum(curve, 0, y.length));
        }
        return floor;
    }

    /** Returns the remainder with the clusters on the given floor, where their offsets do not pass for noise. */
    double[] on(double[] floor, Law law) {
        double[] rest = new double[y.length];
        for (int i = 0; i < y.length; i++) {
            double wanted = fitted[i] ? floor[i] : fittedFloor[i];
            double level = law == Law.ADDITIVE ? wanted : Math.max(wanted, 1e-6 * means[i]);
            double shrink = Math.sqrt(weights[i] * law.growth(level) / law.growth(means[i]));
            rest[i] = level + (noise.seen(y[i], means[i]) - means[i]) * shrink;
        }
        return rest;
    }
}
