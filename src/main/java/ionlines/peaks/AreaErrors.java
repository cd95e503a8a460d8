package ionlines.peaks;

import ionlines.peaks.ClusterModel.Fit;
import ionlines.peaks.ClusterModel.Member;
import ionlines.peaks.ClusterSearch.Cluster;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * What a fit's own errors do not know about an area. Much of it lies in the wings, which the fit has taken on trust from
 * its profile and from the baseline.
 */
final class AreaErrors {
    /** The fitted sum of half a Gaussian and half a Lorentzian has about this much more area than a true Voigt profile. */
    private static final double VOIGT_ERROR = 0.015;
    /** A Lorentzian has fallen to 1% here, so the floor shows between peaks that are twice as far apart. */
    private static final double WING_WIDTHS = 5;
    /** A floor that is too high takes area from about so many widths of a peak with wings. */
    private static final double BASE_WIDTHS = 3;

    private AreaErrors() {}

    /** Returns, for each member, the variance that comes from not knowing its shape. */
    static double[] ofShapes(Cluster cluster) {
        List<Member> members = cluster.fit().members();
        Fit free = ClusterModel.fit(
                cluster.points(),
                members.stream().map(AreaErrors::withFreeShare).toList());
        double[][] covariance = cluster.fit().covariance();
        double[][] freeCovariance = free.covariance();
        double[] variances = new double[members.size()];
        for (int m = 0; m < variances.length; m++) {
            Peak.Moments held = Peak.integrated(members.get(m).profile(), Peak.own(covariance, m));
            Profile profile = free.members().get(m).profile();
            Peak.Moments freed = Peak.integrated(profile, Peak.own(freeCovariance, m));
            // A share that was too weak to be believed has still moved the area, by more than noise would.
            double chance = Math.max(0, freed.areaVariance() - held.areaVariance());
            double share = members.get(m).profile().lorentzShare();
            variances[m] = Math.max(0, Math.pow(freed.area() - held.area(), 2) - chance)
                    + Math.pow(VOIGT_ERROR * 4 * share * (1 - share) * held.area(), 2);
        }
        return variances;
    }

    private static Member withFreeShare(Member member) {
        boolean shaped = member.profile().fwhm() >= ClusterSearch.MIN_SHAPED_POINTS;
        return new Member(
                member.profile(), member.from(), member.to(), shaped || member.freeShare(), member.freeSkew());
    }

    /**
     * A mixed profile, or one in a tight crowd, can trade the area of its wings with the floor. So where that bends under
     * such a peak, the area of the bend is added to its error.
     *
     * @param peaks by position
     * @param sum of all their profiles
     */
    static List<Peak> withFloor(List<Peak> peaks, double[] floor, double[] sum) {
        List<Peak> widened = new ArrayList<>();
        for (int first = 0, next; first < peaks.size(); first = next) {
            double low = wingEnd(peaks.get(first), -1);
            double high = wingEnd(peaks.get(first), 1);
            for (next = first + 1; next < peaks.size() && wingEnd(peaks.get(next), -1) < high; next++) {
                low = Math.min(low, wingEnd(peaks.get(next), -1));
                high = Math.max(high, wingEnd(peaks.get(next), 1));
            }
            int from = point(low, floor);
            int to = point(high, floor);
            for (int p = first; p < next; p++) {
                Peak peak = peaks.get(p);
                widened.add(trades(peaks, p) ? peak.withAreaError(bendArea(peak, floor, from, to, sum)) : peak);
            }
        }
        return widened;
    }

    private static boolean trades(List<Peak> peaks, int p) {
        Peak peak = peaks.get(p);
        double base = BASE_WIDTHS * peak.fwhm();
        return (peak.lorentzShare() > 0 && peak.lorentzShare() < 1)
                || (p > 0 && peak.top() - peaks.get(p - 1).top() < base)
                || (p + 1 < peaks.size() && peaks.get(p + 1).top() - peak.top() < base);
    }

    /** Measures the bend from the chord between two points where the floor is bare. */
    private static double bendArea(Peak peak, double[] floor, int from, int to, double[] sum) {
        int top = point(peak.top(), floor);
        double chord = floor[from] + (floor[to] - floor[from]) * (top - from) / Math.max(1, to - from);
        double base = BASE_WIDTHS * peak.fwhm();
        // The floor is hidden by no more than the profiles that cover it.
        double cover = Arrays.stream(sum, point(top - base / 2, sum), point(top + base / 2, sum) + 1)
                .min()
                .orElseThrow();
        return base * Math.max(0, Math.min(Math.abs(floor[top] - chord), cover));
    }

    private static double wingEnd(Peak peak, int side) {
        return peak.top() + side * WING_WIDTHS * peak.fwhm();
    }

    private static int point(double position, double[] spectrum) {
        return (int) Math.max(0, Math.min(spectrum.length - 1, Math.round(position)));
    }
}
