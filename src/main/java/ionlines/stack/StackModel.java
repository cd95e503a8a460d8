package ionlines.stack;

import ionlines.baseline.Floor;
import ionlines.fit.Curve;
import ionlines.fit.Term;
import ionlines.linalg.Matrices;
import ionlines.retrieval.BinRange;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** The floor and the lines of a stack, and the power that they give each slice and bin. Not thread-safe. */
final class StackModel {
    /** Lines are followed down to this share of the noise of the mean spectrum. */
    private static final double NEGLIGIBLE = 0.02;
    /** Lines further apart than this many of their summed standard deviations are fitted one after the other. */
    private static final double LINK_SIGMAS = 2.5;
    /** Bounds the matrices. */
    private static final int MAX_LINKED = 6;
    /** A fit takes the bins within this many standard deviations of its lines. */
    private static final double FIT_SIGMAS = 5;
    /** A line that falls by e³ leaves the last half of the time almost free. */
    private static final double EARLY_LIFETIMES = 3;
    /** The floor under a line is a guess from beside it. Under an early line it may be off by this much, and is fitted. */
    private static final double HIDDEN_FLOOR_SHARE = 0.05;
    /** Weights for so few ions already give the centroid. With those for fewer, a fit could leave the line at no cost. */
    private static final double MAX_ION_SHARE = 1 / 30.0;

    private final StackedSpectra data;
    private final StackLines window;
    private final Floor floor;
    private final double maxSigmaBins;
    private final List<DecayingLine> lines = new ArrayList<>();
    private final double[][] expected;
    /** The floor of each slice, over that of the sum. A kicker's noise raises the first ones. */
    private final double[] gains;

    StackModel(StackedSpectra data, StackLines window, Floor floor, double maxSigmaBins, List<DecayingLine> start) {
        this.data = data;
        this.window = window;
        this.floor = floor;
        this.maxSigmaBins = maxSigmaBins;
        gains = data.survival(0);
        expected = new double[data.slices()][];
        Arrays.setAll(expected, t -> floor.level().clone());
        replace(List.of(), start);
    }

    /** Returns the lines by rising frequency. */
    List<DecayingLine> lines() {
        return List.copyOf(lines);
    }

    double[][] expected() {
        return expected;
    }

    void replace(List<DecayingLine> old, List<DecayingLine> fresh) {
        BinRange all = new BinRange(0, data.grid.bins());
        old.forEach(line -> add(line, -1, all, expected));
        fresh.forEach(line -> add(line, 1, all, expected));
        lines.removeAll(old);
        lines.addAll(fresh);
        lines.sort(Comparator.comparingDouble(line -> line.shape().centre()));
    }

    /** Adds a multiple of a line to slices that cover {@code bins}. */
    void add(DecayingLine line, double factor, BinRange bins, double[][] slices) {
        Curve curve = window.values(line.shape(), new BinRange(0, data.grid.bins()), least(line));
        BinRange reach = curve.bins();
        double[] values = curve.values();
        double[] survival = data.survival(line.ratePerS());
        for (int t = 0; t < slices.length; t++) {
            for (int k = Math.max(reach.from(), bins.from()); k < Math.min(reach.to(), bins.to()); k++) {
                slices[t][k - bins.from()] += factor * survival[t] * values[k - reach.from()];
            }
        }
    }

    /** Returns a line's power in each slice, measured with all else as fitted, and the errors from the noise. */
    double[][] powers(DecayingLine line) {
        BinRange bins = binsOf(List.of(line));
        double[] shape = window.slopes(line.shape(), bins, least(line))[0];
        double[][] powers = {data.survival(line.ratePerS()), new double[data.slices()]};
        for (int t = 0; t < data.slices(); t++) {
            double score = 0;
            double information = 0;
            for (int k = 0; k < shape.length; k++) {
                double relative = shape[k] / expected[t][bins.from() + k];
                score += relative * (data.power[t][bins.from() + k] / expected[t][bins.from() + k] - 1);
                information += relative * relative;
            }
            powers[0][t] = line.shape().power() * (powers[0][t] + score / information);
            powers[1][t] = line.shape().power() / Math.sqrt(data.shapePerSegment * data.segments[t] * information);
        }
        return powers;
    }

    /** Returns the height that a line adds to the spectrum at the injection, over the floor. */
    double height(DecayingLine line) {
        return Matrices.max(window.slopes(line.shape(), binsOf(List.of(line)), least(line))[0]) / floorAt(line);
    }

    private double least(DecayingLine line) {
        return NEGLIGIBLE * floorAt(line) / Math.sqrt(data.totalSegments());
    }

    private double floorAt(DecayingLine line) {
        return floor.level()[bin(line.shape().centre())];
    }

    private int bin(double position) {
        return (int) Math.max(0, Math.min(data.grid.bins() - 1, Math.round(position)));
    }

    /** Fits the floor's level in each slice, then each group of lines. Returns the groups' fits. */
    List<DecayModel.Fit> refit() {
        double[] level = floor.level();
        for (int t = 0; t < gains.length; t++) {
            double score = 0;
            double information = 0;
            for (int k = 0; k < level.length; k++) {
                // The square keeps the bins of lines out, whose decay may not be fitted yet.
                double share = Math.pow(gains[t] * level[k] / expected[t][k], 2);
                score += share * Math.min(data.power[t][k] / expected[t][k], maxRatio(t));
                information += share;
            }
            Matrices.addScaled(expected[t], gains[t] * (score / information - 1), level);
            gains[t] *= score / information;
        }
        List<DecayModel.Fit> fits = new ArrayList<>();
        for (List<DecayingLine> group : groups()) {
            DecayModel.Fit fit = fit(group, group, group);
            replace(group, fit.lines());
            fits.add(fit);
        }
        return fits;
    }

    /** A line that has not been found yet may lift a slice's level no more than noise of five deviations would. */
    private double maxRatio(int slice) {
        return 1 + 5 / Math.sqrt(data.segments[slice]) + 5 / data.segments[slice];
    }

    List<List<DecayingLine>> groups() {
        List<List<DecayingLine>> groups = new ArrayList<>();
        List<DecayingLine> group = new ArrayList<>();
        for (DecayingLine line : lines) {
            if (group.size() == MAX_LINKED || group.stream().noneMatch(other -> isWithin(LINK_SIGMAS, line, other))) {
                group = new ArrayList<>();
                groups.add(group);
            }
            group.add(line);
        }
        return groups;
    }

    /** Tells whether two lines lie within so many of their summed standard deviations. */
    boolean isWithin(double sigmas, DecayingLine one, DecayingLine other) {
        return Math.abs(one.shape().centre() - other.shape().centre())
                < sigmas * (window.seenBins(one.shape()) + window.seenBins(other.shape()));
    }

    /** Returns the nearest of the lines that would be fitted together with a new one. */
    List<DecayingLine> neighbours(DecayingLine line) {
        return lines.stream()
                .filter(other -> !other.equals(line) && isWithin(LINK_SIGMAS, line, other))
                .sorted(Comparator.comparingDouble(
                        other -> Math.abs(other.shape().centre() - line.shape().centre())))
                .limit(MAX_LINKED - 1)
                .toList();
    }

    private BinRange binsOf(List<DecayingLine> group) {
        int from = data.grid.bins();
        int to = 0;
        for (DecayingLine line : group) {
            double reach = FIT_SIGMAS * window.seenBins(line.shape()) + 2;
            from = Math.min(from, bin(line.shape().centre() - reach));
            to = Math.max(to, bin(line.shape().centre() + reach) + 1);
        }
        return new BinRange(from, to);
    }

    /** Tells whether a line is so short-lived that the later slices show the floor under it. */
    boolean isEarly(DecayingLine line) {
        return line.ratePerS() * data.durationS() > EARLY_LIFETIMES;
    }

    /**
     * Returns a weight for each bin: the share of the noise in its variance, to which the chance of a fit's ions adds. The
     * gamma likelihood lets the wings of a strong line decide its place and shape. Of few ions the wings hold the fewest,
     * and their plain centroid is far better.
     */
    IntToDoubleFunction weights(DecayModel.Fit fit, List<DecayingLine> scope) {
        BinRange bins = binsOf(scope);
        double[] variance = new double[bins.count()];
        for (int i = 0; i < fit.lines().size(); i++) {
            DecayingLine line = fit.lines().get(i);
            double[] mean = window.slopes(line.shape(), bins, least(line))[0];
            Matrices.scale(mean, data.mean(data.survival(line.ratePerS())));
            // The centre of n ions scatters by σ/√n, and changing intensities leave it alone.
            double chance = fit.scatter()[i][Term.CENTRE] - fit.noise()[i][Term.CENTRE];
            double perIon =
                    chance > 0 ? Math.min(MAX_ION_SHARE, chance / Math.pow(window.seenBins(line.shape()), 2)) : 0;
            Matrices.addScaled(variance, perIon * Matrices.sum(mean, 0, mean.length), mean);
        }
        return k -> {
            double level = data.mean(
                    Arrays.stream(expected).mapToDouble(slice -> slice[k]).toArray());
            double noise = level * level / (data.shapePerSegment * data.totalSegments());
            return noise / (noise + variance[k - bins.from()]);
        };
    }

    /**
     * Fits {@code trial} in the place of the lines {@code old}, and leaves the model as it is.
     *
     * @param scope the lines that choose the bins and the floor's freedom; costs of one scope can be compared
     */
    DecayModel.Fit fit(List<DecayingLine> old, List<DecayingLine> trial, List<DecayingLine> scope) {
        return fit(old, trial, scope, bin -> 1);
    }

    /** Does the same with {@link #weights} for that scope. */
    DecayModel.Fit fit(
            List<DecayingLine> old, List<DecayingLine> trial, List<DecayingLine> scope, IntToDoubleFunction weight) {
        BinRange bins = binsOf(scope);
        double[] weights =
                IntStream.range(bins.from(), bins.to()).mapToDouble(weight).toArray();
        double[][] rest = new double[expected.length][];
        Arrays.setAll(rest, t -> Arrays.copyOfRange(expected[t], bins.from(), bins.to()));
        old.forEach(line -> add(line, -1, bins, rest));
        int middle = (bins.from() + bins.to()) / 2;
        List<double[]> floorErrors = new ArrayList<>(List.of(floor.errorCurves(bins.from(), bins.count())));
        for (DecayingLine line : scope.stream().filter(this::isEarly).toList()) {
            double[] bump = window.slopes(line.shape(), bins, least(line))[0];
            Matrices.scale(bump, HIDDEN_FLOOR_SHARE / Math.max(least(line), Matrices.max(bump)));
            floorErrors.add(bump);
        }
        floorErrors.forEach(curve -> Arrays.setAll(curve, k -> curve[k] * floor.level()[bins.from() + k]));
        double least = NEGLIGIBLE * floor.level()[middle] / Math.sqrt(data.totalSegments());
        return new DecayModel(data, window, bins, rest, weights, floorErrors, trial, least, maxSigmaBins).fit();
    }
}
