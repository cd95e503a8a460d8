package ionlines.fit;

import ionlines.linalg.Medians;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * What the strong lone lines of a spectrum say of the others. The lines of one ring have one shape, and neighbours have
 * one width. A line that is unlike them pays a penalty, which grows with the number that agree.
 *
 * @param shape theirs, with a free width
 * @param shapeNats the logarithm of the odds that a line has it
 * @param usual that shape with the width of the nearest of them, or the free one where they follow no law
 * @param widthNats what a line gains by having that width
 * @param wings whether Lorentzian wings are common in this kind of spectrum
 */
public record Ring(
        LineShape shape, double shapeNats, List<Term> lines, LineShape usual, double widthNats, boolean wings) {
    /** So many lines are asked, strongest first. */
    static final int WITNESSES = 12;
    /** So many of them offer their shape to the others. */
    private static final int PATTERNS = 3;
    /** A shape suits a line if it scores no worse than this under the line's own. */
    private static final double SUITS_NATS = 2;
    /** A narrower line has no shape to show, and may be a single ion. */
    static final double RESOLVED_BINS = 0.25;

    private static final int NEIGHBOURS = 5;
    /** One neighbour gives a width to this share, and more do better. */
    private static final double LONE_SPREAD = 0.12;

    /** Two widths that agree to this share say nothing yet. */
    private static final double USUAL_SPREAD = 0.5;

    /** And widths that differ by more than this follow no law. */
    private static final double LAW_SPREAD = 0.2;

    private static final double MOST_WIDTH_NATS = 5;

    /** Where no lines vouch for a shape. With more, the errors of true Gaussians would come out too large. */
    private static final double STRAY_ODDS = 0.15;

    /** A learnt shape may be off by this share of its area, so it cannot vouch for a weaker neighbour. */
    private static final double SHAPE_ERROR = 0.07;

    /** A cluster, and the single line that it was found to hold. */
    record Witness(Selection selection, Selection.Choice choice) {
        List<Term> line() {
            return choice.fit().point().terms();
        }
    }

    static Ring unknown(boolean wings) {
        return new Ring(Gaussian.SHAPE, 0, List.of(), Gaussian.SHAPE, 0, wings);
    }

    /** Takes the shape that suits most of the lines. */
    Ring learn(List<Witness> all) {
        List<Witness> witnesses = new ArrayList<>(all);
        witnesses.removeIf(witness -> Outline.widthOf(witness.line()) < RESOLVED_BINS);
        List<Term> best = new ArrayList<>();
        List<Witness> odd = new ArrayList<>();
        for (Witness witness : witnesses) {
            if (Mixture.sum(witness.line()).count() == 1) {
                best.add(witness.line().get(0));
            } else {
                odd.add(witness);
            }
        }
        // A sum of Gaussians may be a blend of lines that all have that shape, and is no vote against it.
        int others = (int) odd.stream()
                .filter(witness -> !witness.line().stream().allMatch(Term::isGaussian))
                .count();
        LineShape shape = Gaussian.SHAPE;
        for (Witness pattern : odd.subList(0, Math.min(PATTERNS, odd.size()))) {
            Learnt rival = Learnt.from(pattern.line());
            List<Term> suited = suited(rival, witnesses);
            if (suited.size() > Math.max(1, best.size())) {
                best = suited;
                shape = rival;
                others = witnesses.size() - suited.size();
            }
        }
        double odds = (best.size() + 1.0) / (others + 1);
        // A line's own vote does not count for it.
        return new Ring(shape, Math.max(0, Math.log(odds * best.size() / (best.size() + 1))), best, shape, 0, wings);
    }

    private static List<Term> suited(Learnt shape, List<Witness> witnesses) {
        List<Term> suited = new ArrayList<>();
        for (Witness witness : witnesses) {
            Term own = Term.whole(witness.line());
            Term start = shape.term(own.power(), own.centre(), own.widthBins());
            double goal = witness.choice().score() + SUITS_NATS;
            Selection.Choice trial = witness.selection().trial(witness.choice(), List.of(start), goal);
            if (trial.score() < goal) {
                suited.add(trial.fit().point().terms().get(0));
            }
        }
        return suited;
    }

    /** Returns the ring with the law of widths that holds at a place. */
    public Ring at(double place) {
        if (lines.size() < 2) {
            return this;
        }
        List<Term> nearest = new ArrayList<>(lines);
        nearest.sort(Comparator.comparingDouble(line -> Math.abs(line.centre() - place)));
        double[] widths = new double[Math.min(NEIGHBOURS, nearest.size())];
        for (int i = 0; i < widths.length; i++) {
            widths[i] = nearest.get(i).widthBins();
        }
        double width = Medians.of(widths, 0, widths.length);
        for (int i = 0; i < widths.length; i++) {
            widths[i] = Math.abs(widths[i] / width - 1);
        }
        // One of them may be a blend, or another kind of line.
        double scatter = Medians.ranked(widths, widths.length, Math.max(1, widths.length - 2));
        double spread = Math.hypot(scatter, LONE_SPREAD / (widths.length - 1));
        double nats = Math.min(MOST_WIDTH_NATS, Math.log(widths.length * USUAL_SPREAD / spread));
        Learnt free = shape instanceof Learnt learnt ? learnt : Learnt.from(List.of(Gaussian.term(1, 0, 1)));
        double parameter = Term.widthParameter(width);
        Learnt tied = new Learnt(free.unit(), free.isSymmetric(), parameter, spread * width * width / parameter);
        return spread < LAW_SPREAD ? new Ring(shape, shapeNats, lines, tied, nats, wings) : this;
    }

    /** Returns the shapes that a line is offered here. */
    List<LineShape> menu() {
        List<LineShape> menu = new ArrayList<>(LineShape.menu());
        if (shape instanceof Learnt) {
            menu.add(shape);
        }
        if (widthNats > 0) {
            menu.add(usual);
        }
        return menu;
    }

    private static boolean isTied(Term term) {
        return term.shape() instanceof Learnt learnt && learnt.hasLaw();
    }

    private boolean hasShape(Term term) {
        return term.shape() instanceof Learnt || term.shape().equals(shape);
    }

    /** Returns what a line pays for being unlike the others. */
    double oddNats() {
        return shapeNats + widthNats;
    }

    double penaltyNats(Term line) {
        if (isTied(line) || (line.isGaussian() && line.widthBins() < RESOLVED_BINS)) {
            return 0;
        }
        return hasShape(line) ? widthNats : oddNats() + line.shape().penaltyNats();
    }

    /** Returns how much likelier two terms are two lines for being like the others. */
    double pairNats(Term one, Term other) {
        if (!one.isGaussian() && one.power() < SHAPE_ERROR * other.power()) {
            return 0;
        }
        return (hasShape(one) && hasShape(other) ? shapeNats : 0) + (isTied(one) && isTied(other) ? widthNats : 0);
    }

    /** Returns the odds, before the data, that a line's shape is not quite what its fit has taken it for. */
    double strayOdds() {
        return STRAY_ODDS * Math.exp(-1.5 * Math.min(shapeNats, 2));
    }
}
