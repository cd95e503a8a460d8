package ionlines.peaks;

import ionlines.peaks.ClusterModel.Fit;
import ionlines.peaks.ClusterModel.Member;
import ionlines.peaks.ClusterModel.Points;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Decides how many peaks a cluster holds, and of which shapes, and tests each against its points. */
final class ClusterSearch {
    /** Three standard deviations: the price of a free Lorentzian share. */
    private static final double SHARE_NATS = 4.5;
    /** Four standard deviations, since a skew that is chance moves the centroid. */
    private static final double SKEW_NATS = 8;
    /** A peak under two points wide has too few of them to show a shape. */
    static final double MIN_SHAPED_POINTS = 1.5;
    /** A peak that is worth more thresholds than this, by the error of its height, is not tried without. */
    private static final double SURE_THRESHOLDS = 6;

    private static final int MAX_ADDED_PER_STRETCH = 3;
    /** Two peaks have a dip between them if their sum falls to this share of the lower top. */
    private static final double DIP = 0.98;
    /** The two Gaussians that imitate one skewed or pointed peak differ by more than this in width. */
    private static final double ALIKE_WIDTHS = 1.5;
    /** In widths. Closer twins cannot be told from one peak with a flat top. */
    private static final double LEAST_DISTANCE = 0.6;
    /** Points that stand fewer standard deviations over the floor say nothing of a peak's shape. */
    private static final double FLOOR_SIGMAS = 3;

    /**
     * The fitted cluster.
     *
     * @param shapeErrors for each member, how far its profile is off, as a share of its height; zero if it passes
     */
    record Cluster(Clusters.Span span, Points points, Fit fit, double[] shapeErrors) {}

    private final double usualShare;
    private final double thresholdNats;
    private Points points;

    /** {@code usualShare} is the Lorentzian share of a peak that is too weak to show its own. */
    ClusterSearch(Points points, double usualShare, double thresholdNats) {
        this.points = points;
        this.usualShare = usualShare;
        this.thresholdNats = thresholdNats;
    }

    /** Takes one member for each stretch. */
    Cluster search(Clusters.Span span, List<Member> stretches) {
        Fit fit = shaped(stretches);
        for (int added = 0; added < MAX_ADDED_PER_STRETCH; added++) {
            int before = fit.members().size();
            for (Member stretch : stretches) {
                fit = span.owns(stretch) ? withAnother(fit, stretch) : fit;
            }
            if (fit.members().size() == before) {
                break;
            }
        }
        double[] errors = shapeErrors(fit, stretches);
        if (Arrays.stream(errors).anyMatch(error -> error > 0)) {
            allowFor(errors, stretches);
            fit = shaped(fit.members());
        }
        fit = pruned(fit);
        List<Integer> starts = stretches.stream().map(Member::from).toList();
        return new Cluster(
                span,
                points,
                fit,
                fit.members().stream()
                        .mapToDouble(member -> errors[starts.indexOf(member.from())])
                        .toArray());
    }

    /** Returns a Gaussian start for the run that stands out most from the given means, or for that of a stretch. */
    static Member start(Points points, double[] means, int from, int to) {
        int first = points.first();
        Runs.Run run = new Runs(points.values(), means, points.noise()).strongest(from - first, to - first, 1);
        double excess = IntStream.range(run.from(), run.from() + run.points())
                .mapToDouble(i -> points.values()[i] - means[i])
                .average()
                .orElseThrow();
        double middle = first + run.from() + (run.points() - 1) / 2.0;
        return new Member(new Profile(Math.max(0, excess), middle, 0.9 * run.points(), 0, 0), from, to, false, false);
    }

    private double price(Fit fit) {
        return fit.cost()
                + fit.members().stream()
                        .mapToDouble(member -> thresholdNats
                                + (member.freeShare() || member.profile().lorentzShare() != usualShare ? SHARE_NATS : 0)
                                + (member.freeSkew() ? SKEW_NATS : 0))
                        .sum();
    }

    /** Fits the usual shape and free shapes, and keeps of the free ones what is significant. */
    private Fit shaped(List<Member> members) {
        Fit usual = ClusterModel.fit(
                points,
                members.stream()
                        .map(member -> member.shaped(usualShare, false, 0, false))
                        .toList());
        Fit free = ClusterModel.fit(
                points,
                members.stream()
                        .map(member -> member.shaped(
                                member.profile().lorentzShare(),
                                true,
                                member.profile().skew(),
                                true))
                        .toList());
        if (!(usual.cost() - free.cost() > SHARE_NATS)) {
            return usual;
        }
        double[][] covariance = free.covariance();
        List<Member> chosen = new ArrayList<>();
        for (Member member : free.members()) {
            int share = ClusterModel.place(chosen.size()) + Profile.SHARE;
            chosen.add(simplest(member, covariance[share][share], covariance[share + 1][share + 1]));
        }
        return List.of(usual, ClusterModel.fit(points, chosen), free).stream()
                .min((a, b) -> Double.compare(price(a), price(b)))
                .orElseThrow();
    }

    private Member simplest(Member member, double shareVariance, double skewVariance) {
        Profile profile = member.profile();
        if (profile.fwhm() < MIN_SHAPED_POINTS && profile.lorentzShare() < 0.5) {
            return member.shaped(0, false, 0, false);
        }
        boolean skewed = Math.pow(profile.skew(), 2) > 2 * SKEW_NATS * skewVariance;
        double skew = skewed ? profile.skew() : 0;
        for (double share : new double[] {usualShare, Math.rint(profile.lorentzShare())}) {
            if (Math.pow(profile.lorentzShare() - share, 2) < 2 * SHARE_NATS * shareVariance) {
                return member.shaped(share, false, skew, skewed);
            }
        }
        return member.shaped(profile.lorentzShare(), true, skew, skewed);
    }

    /** Tries one more peak in a stretch. It stays if it gains the threshold, stands apart, and explains its place. */
    private Fit withAnother(Fit fit, Member stretch) {
        List<Member> members = new ArrayList<>(fit.members());
        double[] means = fit.means();
        Member extra = start(points, means, stretch.from(), stretch.to());
        Runs runs = new Runs(points.values(), means, points.noise());
        int from = stretch.from() - points.first();
        int to = stretch.to() - points.first();
        List<List<Member>> tries = new ArrayList<>();
        if (runs.worstNats(from, to) > Runs.CANDIDATE_SHARE * thresholdNats) {
            tries.add(joined(members, extra));
        }
        for (Member member : members) {
            // A shoulder passes for a skew, and twins for a flat top.
            Profile whole = member.profile();
            boolean near = Math.abs(extra.profile().centre() - whole.centre()) < 2 * whole.fwhm();
            if (member.from() == stretch.from() && (member.freeSkew() || (near && !tries.isEmpty()))) {
                List<Member> halves = new ArrayList<>(members);
                halves.set(members.indexOf(member), member.with(half(whole, -1)));
                tries.add(joined(halves, member.with(half(whole, 1))));
                break;
            }
        }
        Fit best = fit;
        for (List<Member> tried : tries) {
            Fit more = shaped(tried);
            best = price(more) < price(best) && lastIsAPeak(more) ? more : best;
        }
        return best;
    }

    private static List<Member> joined(List<Member> members, Member last) {
        List<Member> all = new ArrayList<>(members);
        all.add(last);
        return all;
    }

    private static Profile half(Profile whole, int side) {
        double centre = whole.centre() + side * whole.fwhm() / 4 * (1 + side * 2 * whole.skew());
        return new Profile(0.8 * whole.at(centre), centre, 0.65 * whole.fwhm(), whole.lorentzShare(), 0);
    }

    private boolean lastIsAPeak(Fit fit) {
        List<Profile> profiles = fit.members().stream().map(Member::profile).toList();
        Profile last = profiles.get(profiles.size() - 1);
        int from = (int) Math.max(0, last.centre() - 1.5 * last.fwhm() - points.first());
        int to = (int) Math.min(points.values().length, last.centre() + 1.5 * last.fwhm() + 2 - points.first());
        return profiles.subList(0, profiles.size() - 1).stream().allMatch(other -> apart(last, other))
                && new Runs(points.values(), fit.means(), points.noise()).worstNats(from, to) < thresholdNats;
    }

    /** Tells two peaks from two parts of one. */
    private static boolean apart(Profile a, Profile b) {
        double distance = Math.abs(a.centre() - b.centre());
        double wider = Math.max(a.fwhm(), b.fwhm());
        boolean twins = a.skew() == 0 && b.skew() == 0 && wider < ALIKE_WIDTHS * Math.min(a.fwhm(), b.fwhm());
        return resolved(a, b) || (twins && distance > LEAST_DISTANCE * wider);
    }

    /** Tells whether two peaks can be seen as two. */
    static boolean resolved(Profile a, Profile b) {
        double lower = Math.min(a.height() + b.at(a.centre()), b.height() + a.at(b.centre()));
        return Math.abs(a.centre() - b.centre()) > a.fwhm() + b.fwhm()
                || IntStream.range(1, 32)
                        .mapToDouble(i -> a.centre() + (b.centre() - a.centre()) * i / 32)
                        .anyMatch(x -> a.at(x) + b.at(x) < DIP * lower);
    }

    /** Returns, point by point, the variance that a shape error as large as the height would add in a stretch. */
    private double[] exposure(Member stretch) {
        double[] excess = IntStream.range(stretch.from() - points.first(), stretch.to() - points.first())
                .mapToDouble(i -> Math.max(
                        0,
                        points.values()[i]
                                - points.floor()[i]
                                - FLOOR_SIGMAS * Math.sqrt(points.noise().variance(points.floor()[i]))))
                .toArray();
        double top = Arrays.stream(excess).max().orElse(0);
        return Arrays.stream(excess).map(value -> value * top).toArray();
    }

    private double[] shapeErrors(Fit fit, List<Member> stretches) {
        double[] means = fit.means();
        Noise noise = points.noise();
        Runs runs = new Runs(points.values(), means, noise);
        return stretches.stream()
                .mapToDouble(stretch -> {
                    int from = stretch.from() - points.first();
                    int to = stretch.to() - points.first();
                    double squares = IntStream.range(from, to)
                            .mapToDouble(i -> Math.pow(noise.seen(points.values()[i], means[i]) - means[i], 2))
                            .sum();
                    double exposed = Arrays.stream(exposure(stretch)).sum();
                    return runs.worstNats(from, to) > thresholdNats && exposed > 0 ? Math.sqrt(squares / exposed) : 0;
                })
                .toArray();
    }

    /** A strong peak of the wrong shape would bend the offset and its neighbours, so its points count for less. */
    private void allowFor(double[] errors, List<Member> stretches) {
        double[] weights = points.weights().clone();
        for (int s = 0; s < errors.length; s++) {
            double[] exposure = exposure(stretches.get(s));
            for (int k = 0; k < exposure.length; k++) {
                int i = stretches.get(s).from() - points.first() + k;
                double variance = points.noise().variance(Math.max(points.values()[i], points.floor()[i]));
                weights[i] = variance / (variance + errors[s] * errors[s] * exposure[k]);
            }
        }
        points = points.weighted(weights);
    }

    /** Takes out the peaks that do not gain the threshold. */
    private Fit pruned(Fit all) {
        Fit fit = all;
        double[][] covariance = all.covariance();
        for (int m = all.members().size() - 1; m >= 0; m--) {
            int height = ClusterModel.place(m) + Profile.HEIGHT;
            double nats = Math.pow(fit.parameters()[height], 2) / covariance[height][height] / 2;
            if (!(nats > SURE_THRESHOLDS * thresholdNats)) {
                List<Member> others = new ArrayList<>(fit.members());
                others.remove(m);
                Fit fewer = shaped(others);
                fit = price(fewer) <= price(fit) ? fewer : fit;
            }
        }
        return fit;
    }
}
