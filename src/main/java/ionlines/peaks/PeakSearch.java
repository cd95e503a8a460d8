package ionlines.peaks;

import ionlines.baseline.Baseline;
import ionlines.linalg.Matrices;
import ionlines.linalg.Medians;
import ionlines.peaks.ClusterModel.Member;
import ionlines.peaks.ClusterModel.Points;
import ionlines.peaks.ClusterSearch.Cluster;
import ionlines.peaks.Noise.Law;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Finds the baseline, the noise and the peaks of a spectrum, in turn. Under a crowd of peaks the first baseline and the
 * first noise are too high, so both are found again from the spectrum less its peaks, until nothing changes.
 */
public final class PeakSearch {
    /** Fewer points do not tell how large the noise is. */
    private static final int MIN_POINTS = 16;

    private static final int MAX_PASSES = 8;
    /** Among hundreds of peaks, a few always waver between two shapes. */
    private static final double SETTLED_SHARE = 0.95;
    /** Bounds the work. */
    private static final int MAX_PEAKS = 20_000;
    /** Values are seldom written with more than seven digits, and their rounding must not become peaks. */
    private static final double DYNAMIC_RANGE = 1e-7;
    /** A smooth curve follows a floor without noise to about this share of its rise and fall. */
    private static final double BASELINE_RANGE = 1e-4;
    /** A stiff baseline runs straight at the ends, and what it leaves there looks like half a peak. */
    private static final double END_WIDTHS = 1.2;
    /** Baseline methods run high under peaks. The floor may lie under theirs by its own range, and by this much. */
    private static final double FLOOR_SIGMAS = 3;
    /** A peak of this many standard deviations shows whether it is Gaussian or Lorentzian. */
    private static final double TELLING_SIGMAS = 30;
    /** Overlap and the baseline move the fitted shares of pure profiles by up to this. */
    private static final double PURE_SHARE = 0.1;
    /** Fewer peaks would only confirm their own mixed share, and then lack its error. */
    private static final int MIXED_PEAKS = 5;

    /**
     * What the user has chosen.
     *
     * @param background a measured floor, which takes the place of the baseline method's
     * @param logarithm whether the noise is multiplicative, which needs positive values; empty to let the values decide
     * @param dips whether the lines point down; empty to let the values decide
     * @param falseAlarms the mean number of peaks that noise alone may give
     */
    public record Settings(
            Baseline baseline,
            Optional<double[]> background,
            Optional<Boolean> logarithm,
            Optional<Boolean> dips,
            double falseAlarms) {}

    /**
     * The peaks, by position.
     *
     * @param dips whether they point down; their heights and areas are then depths
     * @param opposite a point where the spectrum leaves the baseline to the other side, by more than noise can
     * @param crowded whether there were more peaks than can be taken
     */
    public record Result(
            List<Peak> peaks,
            double[] baseline,
            Noise noise,
            boolean dips,
            Optional<Integer> opposite,
            boolean crowded) {}

    private final double[] y;
    private final Settings settings;
    private final List<Law> laws;
    private final double thresholdNats;
    /** The profiles by their centres, and their sum. */
    private final NavigableMap<Double, Profile> profiles = new TreeMap<>();

    private final double[] sum;
    /** For additive noise. */
    private final double lowestFloor;

    private Noise least;
    private Ground ground;
    private List<Peak> peaks = List.of();
    /** The spectrum without its peaks. */
    private double[] bare;

    private boolean crowded;

    private PeakSearch(double[] y, Settings settings, List<Law> laws) {
        this.y = y;
        this.settings = settings;
        this.laws = laws;
        thresholdNats = thresholdNats(y, settings);
        sum = new double[y.length];
        bare = y;
        least = NoiseLaws.guess(y, laws);
        double[] curve = settings.background().orElseGet(() -> Ground.curve(y, least, settings.baseline()));
        ground = ground(y, curve, new boolean[y.length]);
        lowestFloor = 2 * Arrays.stream(ground.floor()).min().orElseThrow()
                - Matrices.max(ground.floor())
                - FLOOR_SIGMAS * Math.sqrt(ground.noise().variance(1));
    }

    private static double thresholdNats(double[] y, Settings settings) {
        return Math.max(4, Math.log(y.length / settings.falseAlarms()));
    }

    public static Result find(double[] y, Settings settings) {
        if (settings.dips().orElseGet(() -> y.length >= MIN_POINTS && Dips.prevail(y, thresholdNats(y, settings)))) {
            Result down = findDips(y, settings);
            // A floor that sags has no dips.
            if (!down.peaks().isEmpty() || settings.dips().isPresent()) {
                return down;
            }
        }
        List<Law> laws = settings.logarithm()
                .map(log -> log ? List.of(Law.MULTIPLICATIVE) : List.of(Law.ADDITIVE, Law.COUNTING))
                .orElse(List.of(Law.values()));
        return around(y, settings, laws);
    }

    /** A dip drags the baseline down, and its rims then pass for peaks. So the search is repeated with it filled in. */
    private static Result around(double[] y, Settings settings, List<Law> laws) {
        PeakSearch search = new PeakSearch(y, settings, laws);
        Result first = search.search();
        if (first.opposite().isEmpty()) {
            return first;
        }
        boolean[] sunk = Runs.mask(
                search.bare, search.ground.floor(), first.noise(), Ground.DIP_THRESHOLDS * search.thresholdNats, -1);
        double[] filled = Dips.filled(y, sunk, first.peaks());
        Result second = Arrays.equals(filled, y) ? first : new PeakSearch(filled, settings, laws).search();
        return new Result(second.peaks(), second.baseline(), second.noise(), false, first.opposite(), second.crowded());
    }

    /** Turns the spectrum over. The noise in a dip is taken for that of the floor, which is never too little. */
    private static Result findDips(double[] y, Settings settings) {
        Settings turned = new Settings(
                settings.baseline(),
                settings.background().map(PeakSearch::negated),
                settings.logarithm(),
                settings.dips(),
                settings.falseAlarms());
        Result up = around(negated(y), turned, List.of(Law.ADDITIVE));
        return new Result(up.peaks(), negated(up.baseline()), up.noise(), true, up.opposite(), up.crowded());
    }

    private static double[] negated(double[] values) {
        return Arrays.stream(values).map(value -> -value).toArray();
    }

    private Ground ground(double[] values, double[] curve, boolean[] doubtful) {
        double top = Math.max(1e-100, Arrays.stream(y).map(Math::abs).max().orElseThrow());
        double rounding = Math.pow(DYNAMIC_RANGE * top, 2) / least.law().growth(top);
        double bend = BASELINE_RANGE
                * (Matrices.max(curve) - Arrays.stream(curve).min().orElseThrow());
        rounding = Math.max(rounding, bend * bend / least.law().growth(Matrices.max(curve)));
        Noise bounded = new Noise(least.law(), Math.max(least.dispersion(), rounding), least.sharing(), least.cut());
        return Ground.of(values, curve, doubtful, bounded, thresholdNats);
    }

    private Result search() {
        for (int pass = 1; y.length >= MIN_POINTS; pass++) {
            List<Peak> before = peaks;
            List<Cluster> clusters = fitClusters();
            if (pass == MAX_PASSES || hasSettled(before)) {
                bare = new Remainder(y, ground, sum, clusters).on(ground.floor(), least.law());
                peaks = AreaErrors.withFloor(peaksOf(clusters, AreaErrors::ofShapes), ground.floor(), sum);
                break;
            }
            refitGround(clusters);
        }
        Runs.Run dip = new Runs(bare, ground.floor(), ground.noise()).strongest(0, y.length, -1);
        return new Result(
                peaks.stream()
                        .filter(peak -> Math.min(peak.top(), y.length - 1 - peak.top()) >= END_WIDTHS * peak.fwhm())
                        .toList(),
                // The methods that run low are shown as they are.
                ground.noise().law() == Law.ADDITIVE ? ground.curve() : ground.floor(),
                ground.noise(),
                false,
                Optional.of(dip.from() + dip.points() / 2)
                        .filter(at -> dip.nats() > Ground.DIP_THRESHOLDS * thresholdNats),
                crowded);
    }

    private boolean hasSettled(List<Peak> before) {
        NavigableMap<Double, Peak> earlier = new TreeMap<>();
        before.forEach(peak -> earlier.put(peak.centre(), peak));
        long same = peaks.stream()
                .filter(now ->
                        earlier
                                .subMap(now.centre() - now.centreSigma(), now.centre() + now.centreSigma())
                                .values()
                                .stream()
                                .anyMatch(then -> Math.abs(now.area() - then.area()) < now.areaSigma()
                                        && then.areaSigma() < 1.5 * now.areaSigma()))
                .count();
        return same >= SETTLED_SHARE * Math.max(before.size(), peaks.size());
    }

    private List<Cluster> fitClusters() {
        double usualShare = usualShare();
        List<Cluster> clusters = new ArrayList<>();
        int found = 0;
        int end = 0;
        crowded = false;
        for (Clusters.Span span : Clusters.of(y, ground.floor(), ground.noise(), thresholdNats)) {
            if (found >= MAX_PEAKS) {
                crowded = true;
                break;
            }
            takeOut(end, span.from());
            end = span.to();
            int[] edges = span.edges();
            List<Profile> earlier = takeOut(edges[0], edges[edges.length - 1]);
            Cluster cluster = fit(span, earlier, usualShare);
            // The neighbour below has had its own fit. The one above gets this as its start.
            earlier.stream()
                    .filter(profile -> profile.centre() < span.from() - 0.5)
                    .forEach(this::put);
            cluster.fit().members().stream()
                    .filter(member -> member.from() >= span.from())
                    .forEach(member -> put(member.profile()));
            clusters.add(cluster);
            found += (int) cluster.fit().members().stream().filter(span::owns).count();
        }
        takeOut(end, y.length);
        peaks = peaksOf(clusters, cluster -> new double[cluster.fit().members().size()]);
        return clusters;
    }

    private static List<Peak> peaksOf(List<Cluster> clusters, Function<Cluster, double[]> areaVariances) {
        return clusters.stream()
                .flatMap(cluster -> Peak.of(cluster, areaVariances.apply(cluster)).stream())
                .filter(peak -> peak.area() > 0 && Double.isFinite(peak.centreSigma() + peak.areaSigma()))
                .sorted(Comparator.comparingDouble(Peak::centre))
                .toList();
    }

    /** The peaks of one spectrum mostly have one shape, which the strong ones show. */
    private double usualShare() {
        double[] shares = peaks.stream()
                .filter(peak -> peak.area() > TELLING_SIGMAS * peak.areaSigma() && peak.fwhm() > 1)
                .mapToDouble(Peak::lorentzShare)
                .toArray();
        double median = shares.length == 0 ? 0 : Medians.of(shares, 0, shares.length);
        boolean mixed = shares.length >= MIXED_PEAKS && Math.abs(median - Math.rint(median)) > PURE_SHARE;
        return mixed ? median : Math.rint(median);
    }

    private void put(Profile profile) {
        if (profiles.putIfAbsent(profile.centre(), profile) == null) {
            profile.addTo(sum, 1);
        }
    }

    /** Removes the profiles that are centred between two points, and returns them. */
    private List<Profile> takeOut(int from, int to) {
        var within = profiles.subMap(from - 0.5, to - 0.5);
        List<Profile> taken = List.copyOf(within.values());
        taken.forEach(profile -> profile.addTo(sum, -1));
        within.clear();
        return taken;
    }

    private Cluster fit(Clusters.Span span, List<Profile> earlier, double usualShare) {
        int[] edges = span.edges();
        int from = edges[0];
        int to = edges[edges.length - 1];
        double[] floor = Arrays.copyOfRange(ground.floor(), from, to);
        double[] under = new double[floor.length];
        Arrays.setAll(under, i -> floor[i] + Math.max(0, sum[from + i]));
        double[] weights = new double[floor.length];
        Arrays.fill(weights, 1);
        double leastOffset = least.law() == Law.ADDITIVE
                ? Math.min(0, lowestFloor - Arrays.stream(floor).average().orElseThrow())
                : -0.99;
        Points points =
                new Points(from, Arrays.copyOfRange(y, from, to), floor, under, weights, leastOffset, ground.noise());
        List<Member> stretches = IntStream.range(1, edges.length)
                .mapToObj(e -> earlier.stream()
                        .filter(profile -> profile.centre() >= edges[e - 1] && profile.centre() < edges[e])
                        .max(Comparator.comparingDouble(Profile::height))
                        .map(profile -> new Member(profile, edges[e - 1], edges[e], false, false))
                        .orElseGet(() -> ClusterSearch.start(points, under, edges[e - 1], edges[e])))
                .toList();
        return new ClusterSearch(points, usualShare, thresholdNats).search(span, stretches);
    }

    private void refitGround(List<Cluster> clusters) {
        Remainder remainder = new Remainder(y, ground, sum, clusters);
        if (least.cut() == 0 && !(least.law() == Law.COUNTING && least.dispersion() > 0)) {
            Law law = NoiseLaws.reconsidered(y, remainder.means(), ground.floor(), least.law(), laws);
            least = law == least.law() ? least : new Noise(law, 0, least.sharing(), 0);
        }
        // The other methods are for comparison, and stay as they are published.
        double[] curve = settings.background().isEmpty() && settings.baseline().method() == Baseline.Method.BRPLS
                ? Ground.curve(remainder.onFittedFloor(profiles.values(), least.law()), least, settings.baseline())
                : ground.curve();
        ground = ground(remainder.on(remainder.levelled(curve, least.law()), least.law()), curve, remainder.doubtful());
    }
}
