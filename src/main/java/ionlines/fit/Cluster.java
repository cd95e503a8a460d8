package ionlines.fit;

import ionlines.linalg.Matrices;
import ionlines.retrieval.BinRange;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * A stretch of a spectrum whose lines are fitted together. All curves cover that stretch.
 *
 * @param floorErrors see {@link ionlines.baseline.Floor#errorCurves}
 * @param others what the lines of other clusters add
 * @param level of the floor, in the middle
 */
record Cluster(
        Curve values,
        Curve floor,
        double[][] floorErrors,
        Curve others,
        double level,
        NoiseLaw noise,
        Response response)
        implements Observation {
    /** A line is followed down to this share of the level, so that no fit can notice where it ends. */
    static final double NEGLIGIBLE = 1e-4;

    @Override
    public BinRange bins() {
        return values.bins();
    }

    @Override
    public int nuisances() {
        return floorErrors.length;
    }

    @Override
    public double blur() {
        return response.variance();
    }

    @Override
    public Expectation expect(List<Term> terms, double[] nuisance) {
        return new Means(terms, nuisance);
    }

    /** Returns a Gaussian with the moments of what stands over a background in and beside a run of bins. */
    Term gaussian(Curve background, BinRange run) {
        BinRange near = run.widened(1 + run.count() / 4).within(bins());
        double power = 0;
        double first = 0;
        double second = 0;
        for (int k = 0; k < near.count(); k++) {
            double excess = Math.max(values.at(near.from() + k) - background.at(near.from() + k), 1e-3 * level);
            power += excess;
            first += excess * k;
            second += excess * k * k;
        }
        double mean = first / power;
        return Gaussian.term(power, near.from() + mean, Math.sqrt(Math.max(0, second / power - mean * mean - blur())));
    }

    private Curve[] curves(Mixture mixture) {
        return response.curves(mixture, bins(), NEGLIGIBLE * level);
    }

    private final class Means extends Expectation {
        private final Curve movedFloor;
        /** For each term its values, and its derivatives if they cost little more. */
        private final Curve[][] curves;

        private final Curve sum;
        private final double cost;
        private Curve weights = new Curve(0, new double[0]);

        Means(List<Term> terms, double[] nuisance) {
            super(terms, nuisance);
            double[] shifts = new double[nuisance.length == 0 ? 0 : values.values().length];
            for (int m = 0; m < nuisance.length; m++) {
                Matrices.addScaled(shifts, nuisance[m], floorErrors[m]);
            }
            movedFloor = nuisance.length == 0 ? floor : noise.moved(floor, shifts);
            sum = movedFloor.copy();
            others.addTo(sum, 1);
            curves = new Curve[terms.size()][];
            for (int i = 0; i < curves.length; i++) {
                Term term = terms.get(i);
                curves[i] = curves(term.isGaussian() ? term.withSlopes() : term.mixture());
                curves[i][0].addTo(sum, 1);
            }
            cost = noise.cost(values, sum);
        }

        @Override
        public double cost() {
            return cost;
        }

        private Curve weights() {
            if (weights.values().length == 0) {
                weights = noise.weights(sum);
            }
            return weights;
        }

        @Override
        protected Linear linearise() {
            List<Curve> slopes = new ArrayList<>();
            for (int i = 0; i < curves.length; i++) {
                Term term = terms().get(i);
                Curve[] own = term.isGaussian() ? curves[i] : curves(term.withSlopes());
                for (int p = 0; p < own.length; p++) {
                    slopes.add((p == 0 ? own[p].copy() : own[p]).times(weights()));
                }
            }
            for (double[] error : floorErrors) {
                slopes.add(new Curve(sum.from(), error)
                        .copy()
                        .times(noise.levels(movedFloor))
                        .times(weights()));
            }
            return new Linear(slopes.toArray(new Curve[0]), noise.residuals(values, sum, weights()));
        }

        @Override
        protected Curve[] changes(Mixture mixture) {
            Curve[] changes = curves(mixture);
            for (Curve change : changes) {
                change.times(weights());
            }
            return changes;
        }

        @Override
        protected Curve[] shares(Mixture mixture) {
            Curve whole = noise.levels(movedFloor).copy();
            sum.addTo(whole, 1);
            movedFloor.addTo(whole, -1);
            Curve factors = whole.times(weights()).dividing(1);
            // A bin without weight has no residual to share.
            for (int k = 0; k < factors.values().length; k++) {
                factors.values()[k] = weights().values()[k] > 0 ? factors.values()[k] : 0;
            }
            Curve[] shares = curves(mixture);
            for (Curve share : shares) {
                share.times(factors);
            }
            return shares;
        }

        @Override
        protected List<Excess> excesses(List<List<Term>> lines) {
            int[] owners = owners(lines);
            int[] owned = new int[lines.size()];
            for (int owner : owners) {
                owned[owner]++;
            }
            BoxScan.Box[] runs = BoxScan.extremes(noise.ratios(values, sum), owners, lines.size(), noise);
            List<Excess> excesses = new ArrayList<>();
            for (int i = 0; i < owned.length; i++) {
                BoxScan.Box high = runs[2 * i];
                // The strongest of so many runs gains their number's logarithm by chance.
                excesses.add(new Excess(
                        Math.max(high.gain(), runs[2 * i + 1].gain()) - Math.log(owned[i] + 1),
                        high.bins().count() == 0
                                ? Optional.empty()
                                : Optional.of(gaussian(sum, high.bins().shifted(sum.from())))));
            }
            return excesses;
        }

        /** Returns for each bin the line that adds most to it, or else the nearest. */
        private int[] owners(List<List<Term>> lines) {
            int[] owners = new int[sum.values().length];
            double[] claims = new double[owners.length];
            for (int i = 0; i < lines.size() && lines.size() > 1; i++) {
                for (Term term : lines.get(i)) {
                    Curve curve = curves[terms().indexOf(term)][0];
                    double faint = NEGLIGIBLE * NEGLIGIBLE * level;
                    for (int k = 0; k < owners.length; k++) {
                        int bin = sum.from() + k;
                        double claim = curve.at(bin) + faint / (1 + Math.abs(bin - term.centre()));
                        if (claim > claims[k]) {
                            claims[k] = claim;
                            owners[k] = i;
                        }
                    }
                }
            }
            return owners;
        }
    }
}
