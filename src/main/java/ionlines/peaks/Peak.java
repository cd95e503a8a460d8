package ionlines.peaks;

import ionlines.linalg.Matrices;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A peak of a ready-made spectrum, in points and in the units of the values. Errors are one standard deviation.
 *
 * @param centre the centroid
 * @param top where it is highest
 * @param lorentzShare 0 for a Gaussian, 1 for a Lorentzian
 * @param misfit whether no profile explains it
 * @param blend whether it forms one hump with a neighbour, so that the two could also be one peak of another shape
 */
public record Peak(
        double centre,
        double centreSigma,
        double top,
        double fwhm,
        double area,
        double areaSigma,
        double height,
        double lorentzShare,
        boolean misfit,
        boolean blend) {
    /** A peak that shows in one point alone may lie anywhere in it. */
    private static final double POINT_SIGMA = Math.sqrt(1.0 / 12);
    /** The sum over the points of a narrower Gaussian is not its integral, and the data fix only the sum. */
    private static final double SAMPLED_POINTS = 2;
    /** The profile stands for a true Voigt profile within this share of its height, and that is no reason for doubt. */
    private static final double TOLERATED_SHAPE_ERROR = 0.02;
    /** An exponential tail has died away here, and beyond it the residual is noise alone. */
    private static final double MOMENT_WIDTHS = 4;

    /** The area of a peak, its centroid, and their variances. */
    record Moments(double area, double areaVariance, double centre, double centreVariance) {}

    /** Returns the peaks that a cluster owns. {@code areaVariances} are added to those of its fit, member by member. */
    static List<Peak> of(ClusterSearch.Cluster cluster, double[] areaVariances) {
        List<Peak> peaks = new ArrayList<>();
        double[][] covariance = cluster.fit().covariance();
        List<ClusterModel.Member> members = cluster.fit().members();
        for (int m = 0; m < members.size(); m++) {
            ClusterModel.Member member = members.get(m);
            if (!cluster.span().owns(member)) {
                continue;
            }
            double[][] own = own(covariance, m);
            Profile profile = member.profile();
            double shapeError = cluster.shapeErrors()[m];
            Moments moments = profile.fwhm() < SAMPLED_POINTS && profile.lorentzShare() == 0
                    ? summed(profile, own)
                    : integrated(profile, own);
            if (shapeError > 0 || member.freeSkew()) {
                moments = corrected(moments, member, cluster);
            }
            peaks.add(new Peak(
                    moments.centre(),
                    Math.hypot(Math.sqrt(moments.centreVariance()), profile.fwhm() < 1 ? POINT_SIGMA : 0),
                    member.freeSkew() ? profile.centre() : moments.centre(),
                    profile.fwhm(),
                    moments.area(),
                    Math.sqrt(moments.areaVariance() + areaVariances[m]),
                    profile.height(),
                    profile.lorentzShare(),
                    shapeError > TOLERATED_SHAPE_ERROR,
                    members.stream()
                            .anyMatch(other -> !other.equals(member)
                                    && other.from() == member.from()
                                    && !ClusterSearch.resolved(profile, other.profile()))));
        }
        return peaks;
    }

    Peak withAreaError(double more) {
        return new Peak(
                centre, centreSigma, top, fwhm, area, Math.hypot(areaSigma, more), height, lorentzShare, misfit, blend);
    }

    /** Returns a member's part of a fit's covariance. */
    static double[][] own(double[][] covariance, int member) {
        int at = ClusterModel.place(member);
        return Arrays.stream(covariance, at, at + Profile.PARAMETERS)
                .map(row -> Arrays.copyOfRange(row, at, at + Profile.PARAMETERS))
                .toArray(double[][]::new);
    }

    private static double variance(double[] slopes, double[][] covariance) {
        return Matrices.dot(slopes, Matrices.apply(covariance, slopes));
    }

    static Moments integrated(Profile profile, double[][] covariance) {
        double[] slopes = new double[Profile.PARAMETERS];
        double area = profile.area(slopes);
        return new Moments(
                area, variance(slopes, covariance), profile.centre(), covariance[Profile.CENTRE][Profile.CENTRE]);
    }

    private static Moments summed(Profile profile, double[][] covariance) {
        double area = 0;
        double moment = 0;
        double[] slopes = new double[Profile.PARAMETERS];
        double[] areaSlopes = new double[Profile.PARAMETERS];
        double[] momentSlopes = new double[Profile.PARAMETERS];
        double middle = Math.rint(profile.centre());
        for (double distance = -4 * SAMPLED_POINTS; distance <= 4 * SAMPLED_POINTS; distance++) {
            area += profile.at(middle + distance);
            moment += distance * profile.at(middle + distance);
            profile.slopes(middle + distance, slopes);
            Matrices.addScaled(areaSlopes, 1, slopes);
            Matrices.addScaled(momentSlopes, distance, slopes);
        }
        Matrices.addScaled(momentSlopes, -moment / area, areaSlopes);
        return new Moments(
                area,
                variance(areaSlopes, covariance),
                middle + moment / area,
                variance(momentSlopes, covariance) / (area * area));
    }

    /** Adds what the fit has left under the peak, so that area and centroid hold whatever the true shape is. */
    private static Moments corrected(Moments fitted, ClusterModel.Member member, ClusterSearch.Cluster cluster) {
        ClusterModel.Points points = cluster.points();
        Profile profile = member.profile();
        double[] means = cluster.fit().means();
        List<ClusterModel.Member> members = cluster.fit().members();
        double left = 0;
        double area = 0;
        double moment = 0;
        double areaVariance = 0;
        double momentVariance = 0;
        // The reach is the same on both sides, and beyond the cluster the profile stands in for the points.
        double reach = MOMENT_WIDTHS * profile.fwhm();
        for (int point = (int) Math.ceil(profile.centre() - reach); point <= profile.centre() + reach; point++) {
            double x = point;
            int i = Math.max(0, Math.min(means.length - 1, point - points.first()));
            double variance = 1 / points.noise().information(means[i]);
            double residual = points.noise().seen(points.values()[i], means[i]) - means[i];
            double all =
                    members.stream().mapToDouble(other -> other.profile().at(x)).sum();
            double own = point >= member.from() && point < member.to() ? 1 : 0;
            double share = i != point - points.first() ? 0 : all * all > variance ? profile.at(x) / all : own;
            left += share * residual;
            area += profile.at(x) + share * residual;
            moment += (profile.at(x) + share * residual) * (x - profile.centre());
            areaVariance += share * share * variance;
            momentVariance += Math.pow(share * (x - profile.centre()), 2) * variance;
        }
        // A symmetric peak has its middle, which is surer than a moment of its tails.
        boolean skewed = member.freeSkew() && area > 0;
        return new Moments(
                fitted.area() + left,
                fitted.areaVariance() + areaVariance,
                skewed ? profile.centre() + moment / area : fitted.centre(),
                fitted.centreVariance() + (skewed ? momentVariance / (area * area) : 0));
    }
}
