package ionlines.baseline;

import ionlines.baseline.Feature.Kind;
import ionlines.fit.Fit;
import ionlines.linalg.Matrices;
import ionlines.linalg.Medians;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Chooses the {@link Feature}s of a spectrum's outline. They are added one by one beside a stiff curve. Of the models on
 * that way, the one counts that scores best beside a curve of any stiffness.
 */
final class TrendSearch {
    /** Beyond this many the floor is uneven anyway, and the smoother does as well. */
    private static final int MAX_FEATURES = 7;

    /** What a feature must gain over a smooth curve that is as supple as it likes, and pays for that itself. */
    private static final double FEATURE_NATS = 9;
    /** One resonance is expected, and pays this much less. */
    private static final double RESONATOR_NATS = 5;

    /** No feature is true to better than this, and further ones are not to mend that. */
    private static final double SHAPE_SIGMA = 0.04;

    private record Choice(List<Feature> features, double score) {}

    private final double[] y;
    private final double[] weights;
    private final double minWidth;
    private final Smoother stiff;
    private final Smoothing supple;

    /** {@code minWidth} is the full width of the floor's narrowest hump, in cells. */
    TrendSearch(double[] y, double[] weights, double minWidth) {
        this.y = y;
        this.weights = Arrays.stream(weights)
                .map(weight -> 1 / (1 / weight + SHAPE_SIGMA * SHAPE_SIGMA))
                .toArray();
        this.minWidth = minWidth;
        supple = new Smoothing(this.weights, minWidth);
        if (hasSkirts(y)) {
            supple.withSkirts();
        }
        stiff = supple.stiffest();
    }

    /** Tells whether the spectrum falls steeply towards an end. */
    private static boolean hasSkirts(double[] y) {
        int eighth = Math.max(1, y.length / 8);
        int last = y.length - 1;
        double low = y[eighth] - y[0] - Math.max(0, y[2 * eighth] - y[eighth]);
        double high = y[last - eighth] - y[last] - Math.max(0, y[last - 2 * eighth] - y[last - eighth]);
        return Math.max(low, high) > 1;
    }

    List<Feature> find(boolean bands) {
        Choice floor = search(List.of(Kind.RESONANCE));
        if (!bands || (floor.features().size() < 2 && stiff.explains(rest(floor.features()), minWidth))) {
            return floor.features();
        }
        Choice beam = search(List.of(Kind.RESONANCE, Kind.BAND));
        return (beam.score() < floor.score() ? beam : floor).features();
    }

    private double[] rest(List<Feature> features) {
        double[] rest = y.clone();
        Matrices.addScaled(rest, -1, Feature.sum(features, y.length));
        return rest;
    }

    private Choice search(List<Kind> humps) {
        // A hump that is too narrow for the floor must be free to say so.
        Trend trend = new Trend(y, stiff, minWidth / 3);
        Fit<Trend.Remainder> fit = trend.fit(List.of());
        List<Fit<Trend.Remainder>> way = new ArrayList<>(List.of(fit));
        while (fit.point().features.size() < MAX_FEATURES && !stiff.explains(fit.point().rest, minWidth)) {
            Fit<Trend.Remainder> best = fit;
            for (List<Feature> start : moves(fit.point(), humps)) {
                Fit<Trend.Remainder> trial = trend.fit(start, score(best) - penalty(start));
                best = score(trial) < score(best) ? trial : best;
            }
            if (best.equals(fit)) {
                break;
            }
            fit = best;
            way.add(fit);
        }
        Choice best = new Choice(List.of(), Double.POSITIVE_INFINITY);
        for (Fit<Trend.Remainder> step : way) {
            List<Feature> features = step.point().features;
            double score = supple.leastCost(step.point().rest) + penalty(features);
            best = score < best.score() ? new Choice(features, score) : best;
        }
        return best;
    }

    private double score(Fit<Trend.Remainder> fit) {
        return fit.cost() + penalty(fit.point().features);
    }

    private double penalty(List<Feature> features) {
        boolean resonator =
                features.stream().anyMatch(feature -> feature.kind() == Kind.RESONANCE && !feature.isNarrow(minWidth));
        return FEATURE_NATS * features.size() - (resonator ? RESONATOR_NATS : 0);
    }

    private List<List<Feature>> moves(Trend.Remainder now, List<Kind> humps) {
        List<List<Feature>> moves = new ArrayList<>();
        Feature hump = hump(stiff.residual(now.rest));
        for (Kind kind : humps) {
            moves.add(with(now.features, hump.as(kind)));
        }
        moves.add(with(now.features, step(now.rest)));
        double half = Math.exp(hump.logWidth() + hump.height() / 6);
        if (2 * half > minWidth && humps.size() == 1) {
            // One edge of a shelf gains little without the other.
            double edge = Math.log(minWidth / 10);
            moves.add(with(
                    with(now.features, new Feature(Kind.STEP, hump.height(), hump.place() - half, edge)),
                    new Feature(Kind.STEP, -hump.height(), hump.place() + half, edge)));
        }
        // Until its neighbours are known, a hump may have been taken for the wrong kind.
        if (humps.size() > 1 && now.features.stream().anyMatch(feature -> feature.kind() == Kind.RESONANCE)) {
            List<Feature> bands = now.features.stream()
                    .map(feature -> feature.kind() == Kind.RESONANCE ? feature.as(Kind.BAND) : feature)
                    .toList();
            moves.add(with(bands, hump.as(Kind.BAND)));
        }
        return moves;
    }

    private static List<Feature> with(List<Feature> features, Feature more) {
        List<Feature> all = new ArrayList<>(features);
        all.add(more);
        return all;
    }

    /** Returns a hump for the run of cells that stands furthest over the rest. */
    private Feature hump(double[] residual) {
        double[] sums = new double[y.length + 1];
        double[] totals = new double[y.length + 1];
        for (int i = 0; i < y.length; i++) {
            sums[i + 1] = sums[i] + weights[i] * residual[i];
            totals[i + 1] = totals[i] + weights[i];
        }
        double low = Medians.ranked(residual.clone(), y.length, y.length / 8);
        Feature best = new Feature(Kind.RESONANCE, 0.1, y.length / 2.0, Math.log(minWidth));
        double most = 0;
        for (int width = (int) Math.max(1, minWidth / 4); 2 * width <= y.length; width += (width + 1) / 2) {
            for (int from = 0; from + width <= y.length; from += Math.max(1, width / 4)) {
                double sum = sums[from + width] - sums[from];
                double weight = totals[from + width] - totals[from];
                if (sum > 0 && sum * sum > most * weight) {
                    most = sum * sum / weight;
                    double height = 1.2 * sum / weight - low;
                    double half = width / 2.0 * Math.exp(-height / 6);
                    best = new Feature(Kind.RESONANCE, height, from + (width - 1) / 2.0, Math.log(half));
                }
            }
        }
        return best;
    }

    /** Returns a step where the residuals of a local smoother change sign most. */
    private Feature step(double[] rest) {
        Smoother local = Smoothing.even(weights, minWidth);
        double[] residual = local.residual(rest);
        double sum = 0;
        double most = 0;
        int edge = 1;
        for (int i = y.length - 1; i > 0; i--) {
            sum += weights[i] * residual[i];
            edge = Math.abs(sum) > Math.abs(most) ? i : edge;
            most = edge == i ? sum : most;
        }
        double[] step = new double[y.length];
        Arrays.fill(step, edge, y.length, 1);
        double information = Math.abs(local.weightedDot(step, local.residual(step))) + Double.MIN_NORMAL;
        return new Feature(Kind.STEP, most / information, edge - 0.5, Math.log(minWidth / 10));
    }
}
