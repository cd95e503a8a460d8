package ionlines.fit;

import java.util.ArrayList;
import java.util.List;

/** The changes that a line is offered: to lose a term, to take another shape, to merge, to split, or to gain a term. */
final class Moves {
    /** A term that is so many thresholds from zero, by its error, need not be tried without. */
    private static final double SURE_THRESHOLDS = 1.2;
    /** Neighbours with a deeper valley between them are not tried as one line. */
    private static final double MERGE_VALLEY_NATS = 3;
    /** A valley within a bin or so may be the work of the fit. */
    private static final double MERGE_BLUR = 0.3;
    /** The band under a speckle of this many times the floor is so strong that the speckle's fit fails its test. */
    private static final double SPECKLE_LEVELS = 100;

    private static final double SPECKLE_BINS = 2;

    /** Two lines that lay further apart would have a valley between them. */
    private static final double PAIR_WIDTHS = 6;

    private final Residuals residuals;
    private final int index;
    private final List<Term> line;
    private final Ring ring;
    private final double thresholdNats;
    private final List<List<Term>> moves = new ArrayList<>();

    /** Takes one of the lines of a fit. */
    Moves(Residuals residuals, int index, Ring ring, double thresholdNats) {
        this.thresholdNats = thresholdNats;
        this.residuals = residuals;
        this.index = index;
        this.ring = ring;
        line = residuals.lines().get(index);
    }

    /** Returns for each move the terms that a fit would start from. */
    List<List<Term>> starts(double blur) {
        for (Term term : line) {
            if (!isSure(term)) {
                offer(List.of(term));
            }
        }
        boolean plain = line.size() == 1 && ring.penaltyNats(line.get(0)) == 0;
        if (!plain || residuals.doubts(index)) {
            Outline outline = residuals.outline(index);
            reshape(line, outline);
            if (residuals.doubts(index)) {
                grow(outline);
            }
            if (ring.usual() instanceof Learnt usual && (usual.hasLaw() || residuals.doubts(index))) {
                pair(usual, outline);
            }
        }
        if (index + 1 < residuals.lines().size()) {
            merge(residuals.lines().get(index + 1), blur);
        }
        return moves;
    }

    /** Returns a wide start for a weak narrow line, if it is one: the tallest speckle of a band is a local minimum. */
    List<List<Term>> restarts(double level) {
        Term term = line.get(0);
        boolean weak = term.power() < SPECKLE_LEVELS * level && (!isSure(term) || residuals.doubts(index));
        return line.size() == 1 && term.widthBins() < SPECKLE_BINS && weak
                ? List.of(replaced(line, Gaussian.term(2 * term.power(), term.centre(), 3 * term.widthBins() + 2)))
                : List.of();
    }

    private boolean isSure(Term term) {
        return residuals.powerNats(term) >= SURE_THRESHOLDS * thresholdNats;
    }

    private void reshape(List<Term> old, Outline outline) {
        for (LineShape shape : ring.menu()) {
            if (old.size() > 1 || !shape.equals(old.get(0).shape())) {
                shape.guesses(outline).forEach(guess -> offer(old, guess));
            }
        }
    }

    private void merge(List<Term> next, double blur) {
        if (Grouping.valleyNats(line.get(0), next.get(0), blur + MERGE_BLUR) < MERGE_VALLEY_NATS) {
            List<Term> both = new ArrayList<>(line);
            both.addAll(next);
            reshape(both, Outline.of(Mixture.sum(both)));
        }
    }

    private void grow(Outline outline) {
        residuals.excess(index).ifPresent(term -> offer(List.of(), term));
        Term main = line.get(0);
        for (Term term : line) {
            main = term.power() > main.power() ? term : main;
        }
        double side = Math.copySign(Math.max(main.widthBins(), 0.2), outline.skew());
        if (outline.kurtosis() <= 0) {
            offer(List.of(main), main.part(0.5, -0.85 * side, 0.6), main.part(0.5, 0.85 * side, 0.6));
        } else {
            offer(List.of(main), main.part(0.75, -0.5 * side, 0.7), main.part(0.25, 1.1 * side, 0.7));
            Term halo = Gaussian.term(0.15 * main.power(), main.centre() + side / 2, 1.5 * Math.abs(side) + 0.3);
            offer(List.of(main), main.part(0.85, 0, 0.7), halo);
        }
    }

    /** Offers two lines of the usual shape and width, as far apart as it takes to make up this one's width. */
    private void pair(Learnt usual, Outline outline) {
        double width = usual.term(1, 0, 0.7 * outline.sigma()).widthBins();
        double more = Math.max(outline.sigma() * outline.sigma() - width * width, width * width / 8);
        double apart = Math.max(2 * width, 2.5 * Math.sqrt(more));
        double share = 0.5 - Math.sqrt(0.25 - more / (apart * apart));
        double step = Math.copySign(apart, outline.skew());
        if (apart < PAIR_WIDTHS * width) {
            offer(
                    line,
                    usual.term((1 - share) * outline.power(), outline.centroid() - share * step, width),
                    usual.term(share * outline.power(), outline.centroid() + (1 - share) * step, width));
        }
    }

    private void offer(List<Term> old, Term... fresh) {
        moves.add(replaced(old, fresh));
    }

    private List<Term> replaced(List<Term> old, Term... fresh) {
        List<Term> terms = new ArrayList<>(residuals.fit().point().terms());
        terms.removeAll(old);
        terms.addAll(List.of(fresh));
        return terms;
    }
}
