package ionlines.retrieval.clusters;

import ionlines.dsp.Widths;
import ionlines.retrieval.BinRange;
import java.util.List;

/**
 * The moments of what stands over a background, from which fits start. Variances are the line's own.
 *
 * @param summit where the smoothed excess is highest
 * @param coreVariance that of a Gaussian which falls as fast as the steeper flank does
 */
public record Outline(double power, double centroid, double variance, double summit, double coreVariance) {
    /** Smoothing brings the noise down to this share of the line's height, so that half of the height can be found. */
    private static final double SMOOTH_SHARE = 0.15;

    /** Returns a Gaussian for the excess in and beside a run of bins, which counts from the cluster's first. */
    public static Shape gaussian(Cluster cluster, double[] background, BinRange run) {
        BinRange bins = run.widened(1 + run.count() / 4).within(new BinRange(0, background.length));
        double[] excess = new double[bins.count()];
        for (int k = bins.from(); k < bins.to(); k++) {
            excess[k - bins.from()] = Math.max(cluster.power()[k] - background[k], 1e-3 * background[k]);
        }
        Outline outline = of(new Curve(cluster.bins().from() + bins.from(), excess), 0, cluster.response());
        return Shape.gaussian(outline.power, outline.centroid, outline.variance);
    }

    /** Returns the outline of what one line of a fit has to explain. */
    public static Outline of(Residuals residuals, int index) {
        Cluster cluster = residuals.fit().cluster();
        Curve excess =
                new Curve(cluster.bins().from(), new double[cluster.bins().count()]);
        residuals.line(index).addTo(excess, 1);
        double sigmaBins = residuals.fit().shapes().get(index).sigmaBins();
        double mostShare = 1e-3;
        for (int k = 0; k < cluster.power().length; k++) {
            double share = excess.values()[k] / residuals.expected().values()[k];
            excess.values()[k] = share * cluster.power()[k] + Double.MIN_NORMAL;
            mostShare = Math.max(mostShare, share);
        }
        double smoothBins =
                Math.pow(SMOOTH_SHARE * mostShare, -2) / cluster.noise().shapePerBin();
        return of(excess, (int) (Math.min(smoothBins, sigmaBins) / 2), cluster.response());
    }

    private static Outline of(Curve excess, int reach, WindowResponse response) {
        double[] sums = BoxScan.runningSums(excess.values());
        double[] smooth = new double[excess.values().length];
        double first = 0;
        double second = 0;
        int top = 0;
        for (int k = 0; k < smooth.length; k++) {
            first += excess.values()[k] * k;
            second += excess.values()[k] * k * k;
            smooth[k] = sums[Math.min(smooth.length, k + reach + 1)] - sums[Math.max(0, k - reach)];
            top = smooth[k] > smooth[top] ? k : top;
        }
        int half = 1;
        while (top >= half
                && top + half < smooth.length
                && Math.min(smooth[top - half], smooth[top + half]) > smooth[top] / 2) {
            half++;
        }
        double power = sums[smooth.length];
        double mean = first / power;
        double variance = Math.max(0, second / power - mean * mean - response.variance());
        double core = Math.max(0, Math.pow((2 * half - 1) / Widths.FWHM_PER_SIGMA, 2) - response.variance());
        return new Outline(power, excess.from() + mean, variance, excess.from() + top, Math.min(core, 0.7 * variance));
    }

    /** Returns two Gaussians of one width. */
    List<Shape> split() {
        double offset = 0.8 * Math.sqrt(variance);
        return List.of(
                Shape.gaussian(power / 2, centroid - offset, 0.36 * variance),
                Shape.gaussian(power / 2, centroid + offset, 0.36 * variance));
    }

    List<Shape> haloAndCore() {
        return List.of(
                Shape.gaussian(0.3 * power, summit + (centroid - summit) / 0.3, 3 * variance + 1),
                Shape.gaussian(0.7 * power, summit, coreVariance));
    }

    /** Returns one line with two humps, in the place of a row of shapes. */
    static Shape humps(List<Shape> row) {
        Shape low = row.get(0);
        Shape high = row.get(row.size() - 1);
        double half = (high.centre() - low.centre()) / 2;
        double variance = Math.min(Math.min(low.variance(), high.variance()), half * half / 9);
        double upper = high.power() / (low.power() + high.power());
        double power = row.stream().mapToDouble(Shape::power).sum();
        return new Shape(power, low.centre() + half, variance, Profile.HUMPS, 0.3, half, half, upper);
    }

    /** Returns one line with a halo in the place of a row of shapes. */
    static Shape halo(List<Shape> row) {
        double power = row.stream().mapToDouble(Shape::power).sum();
        double mean = row.stream()
                        .mapToDouble(shape -> shape.power() * shape.centroid())
                        .sum()
                / power;
        double variance = row.stream()
                        .mapToDouble(shape ->
                                shape.power() * (Math.pow(shape.centroid() - mean, 2) + Math.pow(shape.sigmaBins(), 2)))
                        .sum()
                / power;
        return new Outline(power, mean, variance, mean, 0.7 * variance).as(Profile.HALO);
    }

    /** Returns one line with a tail in the place of two shapes, of which the taller is its core. */
    static Shape tail(List<Shape> pair) {
        boolean first = pair.get(0).power() * (1 + pair.get(1).sigmaBins())
                > pair.get(1).power() * (1 + pair.get(0).sigmaBins());
        Shape core = pair.get(first ? 0 : 1);
        Shape rest = pair.get(first ? 1 : 0);
        double power = core.power() + rest.power();
        double offset = rest.centroid() - core.centre();
        double length = Math.copySign(Math.max(Math.abs(offset), 0.1 + rest.sigmaBins() / 2), offset);
        // Some of the tail lies under the core.
        double share = Math.min(0.9, 0.15 + rest.power() / power);
        return new Shape(
                power,
                core.centre() - Math.copySign(core.offsetWidth(), offset) / 4,
                0.8 * core.variance(),
                Profile.TAIL,
                share,
                length,
                0.9);
    }

    /** Returns a symmetric profile with about these moments. */
    Shape as(Profile profile) {
        return switch (profile) {
            case LORENTZIAN ->
                new Shape(power, centroid, coreVariance / 4, profile, 0.05 + Math.sqrt(coreVariance) / 2);
            case FLAT -> new Shape(power, centroid, variance / 4, profile, 1.5 * Math.sqrt(variance));
            case HALO ->
                new Shape(power, summit, coreVariance, profile, 0.3, 0.1 + 2 * Math.sqrt(variance - coreVariance), 0.3);
            default -> Shape.gaussian(power, centroid, variance);
        };
    }
}
