package ionlines.fit;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * Finds the model of an observation with the best score, which is its cost plus its {@link Grouping}'s penalty. Line by
 * line, the worst fitted first, it tries the {@link Moves} and takes the best, until none helps or the budget is spent.
 *
 * @param thresholdNats the penalty of a line
 */
public record Selection(Observation observation, Ring ring, double thresholdNats) {
    /** With the peaks that a cluster starts from, this bounds its work. */
    public static final int MAX_TERMS = 20;

    /** Leaves each parameter within a fifth of its own error, and usually far nearer. */
    private static final Scoring FINAL = new Scoring(0.02, 40);

    private static final Scoring TRIAL = new Scoring(0.15, 25);
    /** A shape's parameters trade against each other, and creep on long after the line's figures have settled. */
    private static final Scoring CREEPING = new Scoring(0.1, 40);
    /** Without a margin, a fit that merely converges further would count as a move. */
    private static final double MARGIN_NATS = 0.5;

    /** A model that passes its test may still be beaten by this much. */
    private static final double UNSEEN_NATS = 6;

    private static final int ROUNDS = 10;
    private static final int ROUNDS_PER_PEAK = 4;

    /** A model at its best. */
    public record Choice(Fit<Expectation> fit, Grouping grouping) {
        public double score() {
            return fit.cost() + grouping.penaltyNats();
        }
    }

    private record Move(List<Term> start, double penaltyNats) {}

    /** Fits the terms as they are. */
    public Choice fit(List<Term> start) {
        return fit(start, scoring(start));
    }

    public Choice fit(List<Term> start, Scoring scoring) {
        return choice(observation.fit(start, new double[observation.nuisances()], scoring));
    }

    public Residuals search(List<Term> start) {
        Residuals current = residuals(fit(start));
        current = ring.wings() ? withWings(current, current.lines()) : current;
        // Lines are known by their place, which moves a little with each fit.
        List<Term> settled = new ArrayList<>();
        for (int rounds = ROUNDS + ROUNDS_PER_PEAK * start.size(); rounds > 0; rounds--) {
            int worst = current.worst(settled);
            if (worst < 0) {
                break;
            }
            Term line = current.lines().get(worst).get(0);
            Residuals next = improved(current, worst);
            if (next.equals(current)) {
                settled.add(line);
            } else {
                settled.removeIf(
                        other -> Math.abs(other.centre() - line.centre()) < 6 * Term.widthParameter(line.widthBins()));
                current = polished(next);
            }
        }
        return current;
    }

    /**
     * The wings of a crowd add up to a pedestal that no one line can claim, so all are offered them at once.
     *
     * @param lines where they start. A fit of Gaussians may have spread a weak line out to make that pedestal
     */
    Residuals withWings(Residuals current, List<List<Term>> lines) {
        int doubted = 0;
        for (int i = 0; i < current.lines().size(); i++) {
            List<Term> line = current.lines().get(i);
            doubted += line.size() > 1 || (line.get(0).isGaussian() && current.doubts(i)) ? 1 : 0;
        }
        if (doubted < 2) {
            return current;
        }
        List<Term> start = new ArrayList<>();
        for (List<Term> line : lines) {
            Term core = line.get(0);
            Term winged = Term.of(Voigt.SHAPE, Mixture.sum(line).area(0), core.centre(), core.widthBins(), 0.5);
            start.add(line.size() > 1 || core.isGaussian() ? winged : core);
        }
        double goal = current.choice().score() - MARGIN_NATS;
        Choice trial = trial(current.choice(), start, goal);
        return trial.score() < goal ? polished(residuals(trial)) : current;
    }

    /** Moves are tried by rising penalty. Once the residuals look like noise, little is left for a dearer one to gain. */
    private Residuals improved(Residuals current, int index) {
        Moves offers = new Moves(current, index, ring, thresholdNats);
        List<Move> moves = new ArrayList<>();
        for (List<Term> start : offers.restarts(observation.level())) {
            moves.add(new Move(start, Double.NEGATIVE_INFINITY));
        }
        for (List<Term> start : offers.starts(observation.blur())) {
            if (start.size() <= MAX_TERMS) {
                moves.add(new Move(start, grouping(start).penaltyNats()));
            }
        }
        moves.sort(Comparator.comparingDouble(Move::penaltyNats));
        // A further Gaussian is quickly fitted, and the goal that it sets cuts the fits of the other shapes short.
        moves.stream()
                .filter(move ->
                        move.start().size() > current.fit().point().terms().size() && current.doubts(index))
                .findFirst()
                .ifPresent(move -> moves.add(0, moves.remove(moves.indexOf(move))));
        double place = current.lines().get(index).get(0).centre();
        double slack = current.doubts(index) ? UNSEEN_NATS : -MARGIN_NATS;
        Residuals best = current;
        for (Move move : moves) {
            if (move.penaltyNats() > best.choice().grouping().penaltyNats() + slack && !best.doubtsNear(place)) {
                break;
            }
            double goal = best.choice().score() - MARGIN_NATS;
            Choice trial = trial(current.choice(), move.start(), goal);
            best = trial.score() < goal ? residuals(trial) : best;
        }
        return best;
    }

    /** Fits other terms in the place of a choice's, only as far as it takes to tell whether they reach a score. */
    Choice trial(Choice old, List<Term> start, double goal) {
        // The terms may yet group otherwise.
        double least = Math.min(grouping(start).penaltyNats(), old.grouping().penaltyNats() + Residuals.DOUBT_NATS);
        return choice(observation.fit(start, old.fit().point().nuisance(), TRIAL.towards(goal - least)));
    }

    private Residuals polished(Residuals rough) {
        List<Term> terms = rough.fit().point().terms();
        Fit<Expectation> fit = scoring(terms).minimise(observation.objective(terms), rough.fit());
        if (fit.point().equals(rough.fit().point())
                && fit.converged() == rough.fit().converged()) {
            return rough;
        }
        Choice choice = choice(fit);
        return residuals(choice.score() <= rough.choice().score() ? choice : rough.choice());
    }

    private static Scoring scoring(List<Term> terms) {
        for (Term term : terms) {
            if (term.parameterCount() > Term.CORE_PARAMETERS) {
                return CREEPING;
            }
        }
        return terms.size() > 1 ? new Scoring(0.05, FINAL.maxSteps()) : FINAL;
    }

    public Residuals residuals(Choice choice) {
        return new Residuals(choice, observation, ring);
    }

    private Choice choice(Fit<Expectation> fit) {
        return new Choice(fit, grouping(fit.point().terms()));
    }

    public Grouping grouping(List<Term> terms) {
        return Grouping.of(terms, ring, thresholdNats, observation.blur());
    }
}
