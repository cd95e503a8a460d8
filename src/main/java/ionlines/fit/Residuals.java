package ionlines.fit;

import ionlines.linalg.Matrices;
import ionlines.model.LineFlag;
import ionlines.retrieval.FoundLine;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;

/** What a fit leaves over: each line's test of fit, and its moments, which do not depend on its shape. */
public final class Residuals {
    /** A test that gains this much makes other models worth a try. One Gaussian in thirty does by chance. */
    static final double DOUBT_NATS = 3.5;
    /** And from here on, no model explains the line. One in two thousand gets here by chance. */
    private static final double MISFIT_NATS = 8.5;
    /** Wings of any size are this many times as likely as a stray shape that passes its test. */
    private static final double WING_ODDS = 2;

    /** The tests of skew and tails offer a line a Gaussian of this many times its variance. */
    private static final double PROBE_VARIANCE = 1.4;

    /**
     * A weighted sum of the residuals, and the variance that the fit has left it.
     *
     * @param unfitted the part of it that no change of the fit's parameters could take
     */
    private record Sum(double value, double unfitted, double variance) {
        double nats() {
            return variance > 0 ? unfitted * unfitted / (2 * variance) : 0;
        }
    }

    private record Test(Sum tails, Sum skew, Expectation.Excess excess) {
        double nats() {
            return Math.max(excess.nats(), Math.max(tails.nats(), skew.nats()));
        }
    }

    private record Estimate(double value, double sigma) {}

    private final Selection.Choice choice;
    private final Expectation expectation;
    private final double blur;
    private final double level;
    private final double strayOdds;
    private final boolean wings;
    private final double[] gradient;
    private final double[][] covariance;
    private final List<Test> tests = new ArrayList<>();

    Residuals(Selection.Choice choice, Observation observation, Ring ring) {
        this.choice = choice;
        blur = observation.blur();
        level = observation.level();
        strayOdds = ring.strayOdds();
        wings = ring.wings();
        expectation = choice.fit().point();
        gradient = choice.fit().slope().gradient();
        covariance = choice.fit().covariance();
        List<Expectation.Excess> excesses = lines().isEmpty() ? List.of() : expectation.excesses(lines());
        for (int i = 0; i < excesses.size(); i++) {
            Mixture line = Mixture.sum(lines().get(i));
            double width = Outline.widthOf(lines().get(i));
            double[] variance = {PROBE_VARIANCE * (width * width + blur / 4)};
            double area = line.area(0);
            Curve[] probes = expectation.changes(new Mixture(
                    new double[] {line.centroid()}, variance, new double[][] {{area, 0, 0}, {0, area, 0}}));
            tests.add(new Test(sum(probes[0]), sum(probes[1]), excesses.get(i)));
        }
    }

    private Sum sum(Curve weights) {
        Expectation.Linear linear = expectation.linear();
        double[] taken = weights.dots(linear.slopes(), linear.slopes().length);
        double value = weights.dot(linear.residual());
        double[] shares = Matrices.apply(covariance, taken);
        double whole = weights.dot(weights);
        return new Sum(
                value,
                value + Matrices.dot(shares, gradient),
                Math.max(0, whole - Matrices.dot(shares, taken)) + 1e-6 * whole);
    }

    public Selection.Choice choice() {
        return choice;
    }

    Fit<Expectation> fit() {
        return choice.fit();
    }

    public List<List<Term>> lines() {
        return choice.grouping().lines();
    }

    /** Tells whether a line fails its test of fit. */
    public boolean doubts(int index) {
        return tests.get(index).nats() > DOUBT_NATS;
    }

    /** Tells the same of the lines on either side of a place. */
    boolean doubtsNear(double place) {
        int above = 0;
        while (above < lines().size() && lines().get(above).get(0).centre() < place) {
            above++;
        }
        return lines().isEmpty() || (above > 0 && doubts(above - 1)) || (above < lines().size() && doubts(above));
    }

    /** Returns the line with the worst test, of those that are not at one of the places; -1 if there is none. */
    int worst(List<Term> settled) {
        int worst = -1;
        for (int i = 0; i < tests.size(); i++) {
            Term line = lines().get(i).get(0);
            boolean open = true;
            for (Term other : settled) {
                double width = Term.widthParameter(Math.min(line.widthBins(), other.widthBins()));
                open &= Math.abs(other.centre() - line.centre()) > width / 4;
            }
            worst = open && (worst < 0 || tests.get(i).nats() > tests.get(worst).nats()) ? i : worst;
        }
        return worst;
    }

    Optional<Term> excess(int index) {
        return tests.get(index).excess().term();
    }

    /** Returns the peaks that stand over the fit too little for a term, and are narrow enough to be tones. */
    List<Term> hints() {
        return tests.stream()
                .filter(test -> test.excess().nats() > DOUBT_NATS)
                .flatMap(test -> test.excess().term().stream())
                .filter(term -> term.widthBins() < 1)
                .toList();
    }

    /** Returns a line's outline. Where the fit is a Gaussian, the residuals tell how the line leans. */
    Outline outline(int index) {
        Mixture line = Mixture.sum(lines().get(index));
        Test test = tests.get(index);
        return line.count() > 1
                ? Outline.of(line)
                : Outline.of(line)
                        .leaning(
                                Math.signum(test.skew().unfitted()),
                                Math.signum(test.tails().unfitted()));
    }

    /** Returns half the square of a term's power over its error. */
    double powerNats(Term term) {
        int at = firstParameter(term) + Term.LOG_POWER;
        return 0.5 / covariance[at][at];
    }

    private int firstParameter(Term term) {
        int at = 0;
        for (Term other : expectation.terms().subList(0, expectation.terms().indexOf(term))) {
            at += other.parameterCount();
        }
        return at;
    }

    public List<Reading> readings() {
        List<Reading> readings = new ArrayList<>();
        for (int i = 0; i < tests.size(); i++) {
            readings.add(read(i));
        }
        return readings;
    }

    /**
     * Returns a line's figures. Its share of the residuals turns the fit's area and centroid into plain moments, which
     * are right whatever the true shape is, but less precise.
     */
    private Reading read(int index) {
        List<Term> terms = lines().get(index);
        Mixture line = Mixture.sum(terms);
        double area = line.area(0);
        double centroid = line.centroid();
        double[] areaSlopes = new double[gradient.length];
        double[] centroidSlopes = new double[gradient.length];
        for (Term term : terms) {
            for (int p = 0, at = firstParameter(term); p < term.parameterCount(); p++) {
                areaSlopes[at + p] = term.withSlopes().area(p);
                centroidSlopes[at + p] = term.withSlopes().moment(p, centroid) / area;
            }
        }
        boolean misfit = tests.get(index).nats() > MISFIT_NATS;
        Term first = terms.get(0);
        boolean symmetric = terms.size() == 1 && first.shape().isSymmetric();
        double odds = symmetric && !misfit ? strayOdds : Double.POSITIVE_INFINITY;
        Curve[] shares = expectation.shares(line.withLever(centroid));
        Estimate power = averaged(area, areaSlopes, sum(shares[0]), 1, odds);
        if (wings && line.count() == 1 && first.widthBins() > Ring.RESOLVED_BINS) {
            power = withWings(power, first, areaSlopes);
        }
        if (line.count() > 1 && (terms.size() > 1 || first.shape() instanceof Learnt)) {
            power = new Estimate(power.value(), Math.hypot(power.sigma(), hiddenWings(line)));
        }
        Estimate place = averaged(centroid, centroidSlopes, sum(shares[1]), 1 / area, odds);

        // Errors are worked out from the estimates, so a line that came out weak or narrow by chance claims too much.
        // To first order, the mean square pull then grows with the relative variance of what the error is made from.
        int width = firstParameter(first) + Term.WIDTH;
        double widthVariance = covariance[width][width] / Math.pow(Term.widthParameter(first.widthBins()), 2);
        double powerSigma = power.sigma() * (1 + Math.min(0.35, 2 * Math.pow(power.sigma() / area, 2)));
        double placeSigma = place.sigma() * (1 + (line.count() == 1 ? Math.min(0.6, 3 * widthVariance) : 0));

        Outline.Top top = Outline.top(line, 1e-12);
        boolean skewed = !symmetric && Math.abs(top.summit() - place.value()) > 0.05 * top.fwhm();
        FoundLine found = new FoundLine(
                place.value(),
                placeSigma,
                first.widthBins() > 0 || terms.size() > 1 ? top.fwhm() : 0,
                Math.max(area / 2, power.value()),
                powerSigma,
                line.density(top.summit(), blur),
                false,
                skewed ? OptionalDouble.of(top.summit()) : OptionalDouble.empty(),
                Set.of());
        return new Reading(
                terms,
                found.flaggedIf(misfit || found.isVague() || !fit().converged(), LineFlag.MISFIT)
                        .flaggedIf(choice.grouping().doubtful().contains(first), LineFlag.BLEND));
    }

    /**
     * Heavy tails that were fitted with Gaussians end where they meet the floor. True ones may go on, as a part of that
     * floor. Returns the area that this would hide.
     */
    private double hiddenWings(Mixture line) {
        Outline outline = Outline.of(line);
        double reach = 0;
        for (int j = 0; j < line.count() && outline.kurtosis() > 1 + 2 * outline.skew() * outline.skew(); j++) {
            double variance = line.variances()[j] + blur;
            double height = line.power(j) / Math.sqrt(2 * Math.PI * variance);
            reach = Math.max(reach, Math.sqrt(2 * variance * Math.log1p(height / level)));
        }
        return 2 * level * reach;
    }

    /** Much of an area can lie in wings that are too faint to earn their penalty. The error allows for their odds. */
    private Estimate withWings(Estimate power, Term core, double[] areaSlopes) {
        Term winged = Term.of(Voigt.SHAPE, core.power(), core.centre(), core.widthBins(), 1);
        Curve wings = expectation.changes(winged.mixture())[0];
        Sum rest = sum(wings);
        double[] taken = wings.dots(expectation.linear().slopes(), areaSlopes.length);
        double gained = core.power() - Matrices.dot(areaSlopes, Matrices.apply(covariance, taken));
        // The Lorentzian's share of the line lies between none and all.
        double share = Math.max(0, Math.min(1, rest.unfitted() / (rest.variance() + Double.MIN_NORMAL)));
        double nats = share * (rest.unfitted() - share * rest.variance() / 2);
        // The better the data tell that share, the fewer of its values are left to be the true one.
        double left = Math.sqrt(2 * Math.PI / (2 * Math.PI + rest.variance()));
        double trust = 1 / (1 + Math.exp(-nats) / (WING_ODDS * strayOdds * left));
        double square = share * share + 1 / (3 + rest.variance());
        return new Estimate(power.value(), Math.hypot(power.sigma(), gained * Math.sqrt(trust * square)));
    }

    /** Averages a fit's figure and the moment, each by the odds that it is the one to trust. */
    private Estimate averaged(double fitted, double[] slopes, Sum rest, double scale, double priorOdds) {
        double variance = Math.abs(Matrices.dot(slopes, Matrices.apply(covariance, slopes)));
        double trust = 1 / (1 + Math.exp(-rest.nats()) / priorOdds);
        double shift = scale * rest.value();
        variance += trust * (1 - trust) * shift * shift + trust * trust * scale * scale * rest.variance();
        return new Estimate(fitted + trust * shift, Math.sqrt(variance));
    }
}
