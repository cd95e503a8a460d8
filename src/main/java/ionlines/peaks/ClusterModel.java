package ionlines.peaks;

import static ionlines.peaks.Profile.PARAMETERS;

import ionlines.linalg.Cholesky;
import ionlines.linalg.Likelihood;
import ionlines.linalg.Matrices;
import ionlines.linalg.Scoring;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** The likelihood of a cluster's points. The parameters are an offset of the floor, then those of each profile. */
final class ClusterModel implements Likelihood {
    /** So narrow that a spike of one point leaves nothing in its neighbours. */
    private static final double MIN_FWHM_POINTS = 0.35;
    /** One side may be nine times as wide as the other. */
    private static final double MAX_SKEW = 0.8;
    /** Leaves each parameter within a seventh of its own error. */
    private static final double TOLERANCE_NATS = 0.01;

    private static final int FIRST_STEPS = 6;
    private static final int MAX_STEPS = 40;

    /**
     * The points of a cluster.
     *
     * @param first the place of the first one in the spectrum
     * @param under the floor and all peaks outside the cluster
     * @param weights one, or less where the shape of a peak is less sure than the noise
     * @param leastOffset in a crowd, wider peaks on a lower floor fit nearly as well, without end
     */
    record Points(
            int first,
            double[] values,
            double[] floor,
            double[] under,
            double[] weights,
            double leastOffset,
            Noise noise) {
        Points weighted(double[] newWeights) {
            return new Points(first, values, floor, under, newWeights, leastOffset, noise);
        }

        /** Returns what one unit of the offset adds. Where noise grows with the value, the offset is relative. */
        double offsetUnit(int i) {
            return noise.law() == Noise.Law.ADDITIVE ? 1 : floor[i];
        }
    }

    /** A profile in a fit: the points that hold its centre, and which parts of its shape are free. */
    record Member(Profile profile, int from, int to, boolean freeShare, boolean freeSkew) {
        Member with(Profile other) {
            return new Member(other, from, to, freeShare, freeSkew);
        }

        Member shaped(double share, boolean withFreeShare, double skew, boolean withFreeSkew) {
            return new Member(profile.shaped(share, skew), from, to, withFreeShare, withFreeSkew);
        }
    }

    /** The best parameters of a model. */
    record Fit(ClusterModel model, double[] parameters, double cost) {
        List<Member> members() {
            return IntStream.range(0, model.members.size())
                    .mapToObj(m -> model.members.get(m).with(Profile.of(parameters, place(m))))
                    .toList();
        }

        double[] means() {
            return model.means(parameters);
        }

        /** Returns the covariance of the parameters; a fixed one has none. */
        double[][] covariance() {
            double[][] information = model.slope(parameters).information();
            for (int p = 0; p < parameters.length; p++) {
                // The bounds are knowledge too, and keep a parameter that the data miss from being infinitely unsure.
                information[p][p] += Math.min(1e200, Math.pow(model.upper[p] - model.lower[p], -2));
            }
            return Cholesky.ofSemidefinite(information).inverse();
        }
    }

    private final Points points;
    private final List<Member> members;
    private final double[] start;
    private final double[] lower;
    private final double[] upper;

    private ClusterModel(Points points, List<Member> members) {
        this.points = points;
        this.members = members;
        start = new double[place(members.size())];
        lower = new double[start.length];
        upper = new double[start.length];
        // What is cut to zero shows no floor.
        upper[0] = points.noise().cut() > 0 ? 0 : Double.POSITIVE_INFINITY;
        lower[0] = Math.max(-upper[0], points.leastOffset());
        for (int m = 0; m < members.size(); m++) {
            Member member = members.get(m);
            double share = member.profile().lorentzShare();
            double skew = member.freeSkew() ? MAX_SKEW : 0;
            double widest = Math.max(2, Math.min(2 * (member.to() - member.from()), 0.6 * points.values().length));
            double[] least = {0, member.from(), MIN_FWHM_POINTS, member.freeShare() ? 0 : share, -skew};
            double[] most = {Double.POSITIVE_INFINITY, member.to() - 1, widest, member.freeShare() ? 1 : share, skew};
            System.arraycopy(member.profile().parameters(), 0, start, place(m), PARAMETERS);
            System.arraycopy(least, 0, lower, place(m), PARAMETERS);
            System.arraycopy(most, 0, upper, place(m), PARAMETERS);
        }
    }

    static Fit fit(Points points, List<Member> members) {
        ClusterModel model = new ClusterModel(points, members);
        Scoring.Minimum minimum = Scoring.minimise(model, model.start, TOLERANCE_NATS, FIRST_STEPS);
        // A wrong shape costs thousands of nats, of which the last few are not worth the time.
        double excess = minimum.cost() - points.values().length;
        minimum = Scoring.minimise(model, minimum.parameters(), Math.max(TOLERANCE_NATS, 0.01 * excess), MAX_STEPS);
        return new Fit(model, minimum.parameters(), minimum.cost());
    }

    /** Returns where the parameters of a member begin. */
    static int place(int member) {
        return 1 + PARAMETERS * member;
    }

    private double[] means(double[] parameters) {
        double[] means = new double[points.values().length];
        Arrays.setAll(means, i -> points.under()[i] + parameters[0] * points.offsetUnit(i));
        for (int at = 1; at < parameters.length; at += PARAMETERS) {
            Profile profile = Profile.of(parameters, at);
            for (int i = 0; i < means.length; i++) {
                means[i] += profile.at(points.first() + i);
            }
        }
        return means;
    }

    @Override
    public double cost(double[] parameters) {
        double[] means = means(parameters);
        Noise noise = points.noise();
        double cost = 0;
        for (int i = 0; i < means.length; i++) {
            cost += points.weights()[i] * noise.nats(noise.seen(points.values()[i], means[i]), means[i]);
        }
        return cost;
    }

    @Override
    public Slope slope(double[] parameters) {
        double[] means = means(parameters);
        double[] roots = new double[means.length];
        double[] residual = new double[means.length];
        double[][] rows = new double[parameters.length][means.length];
        for (int i = 0; i < means.length; i++) {
            double seen = points.noise().seen(points.values()[i], means[i]);
            boolean hidden = seen == means[i] && seen != points.values()[i];
            roots[i] =
                    hidden ? 0 : Math.sqrt(points.weights()[i] * points.noise().information(means[i]));
            residual[i] = roots[i] * (means[i] - seen);
            rows[0][i] = roots[i] * points.offsetUnit(i);
        }
        double[] slopes = new double[PARAMETERS];
        for (int at = 1; at < parameters.length; at += PARAMETERS) {
            Profile profile = Profile.of(parameters, at);
            for (int i = 0; i < means.length; i++) {
                profile.slopes(points.first() + i, slopes);
                for (int k = 0; k < PARAMETERS; k++) {
                    rows[at + k][i] = roots[i] * slopes[k];
                }
            }
        }
        double[][] information = Matrices.zeros(rows.length, rows.length);
        for (int p = 0; p < rows.length; p++) {
            for (int q = 0; q <= p && lower[p] < upper[p]; q++) {
                information[p][q] = lower[q] < upper[q] ? Matrices.dot(rows[p], rows[q]) : 0;
                information[q][p] = information[p][q];
            }
        }
        return new Slope(Matrices.apply(rows, residual), information);
    }

    @Override
    public double lowerBound(int parameter) {
        return lower[parameter];
    }

    @Override
    public double upperBound(int parameter) {
        return upper[parameter];
    }
}
