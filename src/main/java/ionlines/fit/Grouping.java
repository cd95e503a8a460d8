package ionlines.fit;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * The lines that some terms make, and their penalty. A sum of terms is as likely whichever way it is divided, so this
 * rests on what is believed beforehand: a line has one hump, and the lines of a ring are alike.
 *
 * @param lines by rising frequency, each with its tallest term first
 * @param doubtful the terms that overlap a neighbour, so that it takes their true shapes to tell which has what
 */
public record Grouping(List<List<Term>> lines, double penaltyNats, List<Term> doubtful) {
    /** A further term within a line has few places to be. Noise earns this in about one line of two hundred. */
    private static final double TERM_NATS = 6.5;
    /** The odds for one line rather than two, where nothing else speaks for either. */
    private static final double ONE_LINE_NATS = 1.5;
    /** For a faint term, they grow by this with each further one that the line has needed already. */
    private static final double ODD_LINE_NATS = 2.5;

    private static final double FAINT_SHARE = 1e-3;
    /** Times the squared logarithm of a valley's depth. Terms that imitate a flat top ripple by a tenth. */
    private static final double VALLEY_NATS = 25;
    /** The odds against two widths that agree by chance, and how well those of neighbours do. */
    private static final double SAME_WIDTH_NATS = 3;

    private static final double WIDTH_SPREAD = 0.25;
    /** Widths this many times apart begin to be different things, such as a single ion on a beam's band. */
    private static final double OTHER_WIDTH = 4;
    /** Closer than this many standard deviations, two terms only make up a width or a skew. */
    private static final double RESOLVED_SIGMAS = 1.4;
    /** A term with this share of the power of each of two lines cannot be given to either, and joins them. */
    private static final double BRIDGE_SHARE = 0.3;
    /** From these odds on, the ring vouches for the shapes of two neighbours. */
    private static final double SURE_NATS = 1.5;
    /** Within this many of their summed widths, the tail of one line may lie unseen under another. */
    private static final double OVERLAP_WIDTHS = 2.6;
    /** But a neighbour with less of its power than this hides nothing that matters to a line. */
    private static final double SLIGHT_SHARE = 0.1;

    /** A line on the flank of another has few places to be, however long the spectrum is. */
    private static final double NEIGHBOUR_NATS = 11.5;
    /** It pays up to this much less if the two are like each other, or like the ring's lines. */
    private static final double ALIKE_NATS = 4;

    private static final int VALLEY_POINTS = 12;
    /** Beyond this many of their summed widths, two terms have nothing to do with each other. */
    private static final double FAR_WIDTHS = 12;

    /** Takes the terms tallest first. Each joins a line, or founds one at the price of the detection threshold. */
    public static Grouping of(List<Term> terms, Ring ring, double thresholdNats, double blur) {
        List<Term> tallestFirst = new ArrayList<>(terms);
        tallestFirst.sort(Comparator.comparingDouble(term -> -term.power() / seenBins(term, blur)));
        List<List<Term>> lines = new ArrayList<>();
        List<Term> doubtful = new ArrayList<>();
        double penalty = 0;
        for (Term term : tallestFirst) {
            List<Term> host = new ArrayList<>();
            double least = 0;
            double lineNats = thresholdNats;
            List<List<Term>> bridged = new ArrayList<>();
            for (List<Term> line : lines) {
                double odds = Double.POSITIVE_INFINITY;
                boolean faint = term.power() < FAINT_SHARE * line.get(0).power();
                for (Term other : line) {
                    double own = separationNats(term, other, blur) - ODD_LINE_NATS * (faint ? line.size() - 1 : 0);
                    double byRing = isResolved(term, other, blur) ? ring.pairNats(term, other) : 0;
                    odds = Math.min(odds, own + byRing);
                    if (own + byRing >= 0 && byRing < SURE_NATS && isEntangled(term, other, blur)) {
                        doubtful.add(term);
                        doubtful.add(term.power() > SLIGHT_SHARE * other.power() ? other : term);
                    }
                    if (own < NEIGHBOUR_NATS && !isSpike(term, other, blur)) {
                        double alike = Math.min(ALIKE_NATS, byRing + sameWidthNats(term, other, blur) / 2);
                        lineNats = Math.min(lineNats, Math.min(thresholdNats, NEIGHBOUR_NATS) - alike);
                    }
                }
                if (odds < 0 && term.power() > BRIDGE_SHARE * line.get(0).power()) {
                    bridged.add(line);
                }
                host = odds < least ? line : host;
                least = Math.min(least, odds);
            }
            if (host.isEmpty()) {
                lines.add(host);
                penalty += lineNats + ring.penaltyNats(term);
            } else {
                for (List<Term> line : bridged) {
                    if (!line.equals(host)) {
                        lines.remove(line);
                        host.addAll(line);
                    }
                }
                penalty += TERM_NATS + term.shape().penaltyNats();
                penalty += host.size() == 1 ? Math.max(0, ring.oddNats() - ring.penaltyNats(host.get(0))) : 0;
            }
            host.add(term);
        }
        lines.sort(Comparator.comparingDouble(line -> line.get(0).centre()));
        return new Grouping(lines, penalty, doubtful);
    }

    /** Two lines of one shape, width and size vouch for each other, and a spike takes nothing from a band. */
    private static boolean isEntangled(Term one, Term other, double blur) {
        double unlike = Math.abs(Math.log(seenBins(one, blur) / seenBins(other, blur)));
        return Math.abs(one.centre() - other.centre())
                        < OVERLAP_WIDTHS * (seenBins(one, blur / 2) + seenBins(other, blur / 2))
                && !isSpike(one, other, blur)
                && (unlike > WIDTH_SPREAD / 2
                        || one.power() < SLIGHT_SHARE * other.power()
                        || one.mixture().count() != other.mixture().count());
    }

    private static boolean isSpike(Term one, Term other, double blur) {
        return Math.abs(Math.log(seenBins(one, blur) / seenBins(other, blur))) > Math.log(OTHER_WIDTH);
    }

    private static double seenBins(Term term, double blur) {
        return Math.sqrt(term.widthBins() * term.widthBins() + blur);
    }

    private static boolean isResolved(Term one, Term other, double blur) {
        return Math.abs(one.centre() - other.centre())
                > RESOLVED_SIGMAS * Math.sqrt(seenBins(one, blur / 4) * seenBins(other, blur / 4));
    }

    /** Returns the logarithm of the odds that two terms are two lines. */
    static double separationNats(Term one, Term other, double blur) {
        double widths = seenBins(one, blur) + seenBins(other, blur);
        if (one.isGaussian() && other.isGaussian() && Math.abs(one.centre() - other.centre()) > FAR_WIDTHS * widths) {
            return Double.POSITIVE_INFINITY;
        }
        double spike = Math.abs(Math.log(seenBins(one, blur) / seenBins(other, blur))) - Math.log(OTHER_WIDTH);
        return valleyNats(one, other, blur)
                + OTHER_WIDTH * Math.max(0, spike)
                + sameWidthNats(one, other, blur)
                - ONE_LINE_NATS;
    }

    private static double sameWidthNats(Term one, Term other, double blur) {
        double unlike = Math.log(seenBins(one, blur / 16) / seenBins(other, blur / 16)) / WIDTH_SPREAD;
        double shapes = one.mixture().count() == other.mixture().count() ? 1 : 0.75;
        return isResolved(one, other, blur) ? shapes * Math.max(0, SAME_WIDTH_NATS - unlike * unlike / 2) : 0;
    }

    static double valleyNats(Term one, Term other, double blur) {
        double[] sums = new double[VALLEY_POINTS + 1];
        double[] highestAbove = new double[sums.length + 1];
        for (int i = VALLEY_POINTS; i >= 0; i--) {
            double place = one.centre() + (other.centre() - one.centre()) * i / VALLEY_POINTS;
            sums[i] = one.mixture().density(place, blur) + other.mixture().density(place, blur);
            highestAbove[i] = Math.max(highestAbove[i + 1], sums[i]);
        }
        double highestBelow = 0;
        double depth = 1;
        for (int i = 0; i < sums.length; i++) {
            highestBelow = Math.max(highestBelow, sums[i]);
            depth = Math.max(depth, Math.min(highestBelow, highestAbove[i]) / (sums[i] + Double.MIN_NORMAL));
        }
        return VALLEY_NATS * Math.log(depth) * Math.log(depth);
    }
}
