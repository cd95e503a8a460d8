package ionlines.ions;

import ionlines.linalg.Matrices;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What the other lines say about each line's harmonic number. If a line is harmonic h, its ion has partners at
 * (h ± 1)/h and (h ± 2)/h of its frequency, with the same relative width. The evidence for h is the likelihood of the
 * lines that are there, over the likelihood that they are there by chance. It needs no calibration.
 */
final class Harmonics {
    /** A partner may be missing, since it is weak or lies under another line. */
    private static final double PARTNER_SEEN = 0.5;
    /** What two harmonics may differ by beyond their stated errors; they stand on different slopes of the floor. */
    static final double PAIR_SIGMA = 3e-8;
    /** Ions that are no candidates are expected within the mass window, but this far out at least. */
    private static final double MIN_SPREAD = 0.05;
    /** Bounds the work for a line. Real rings need 10 to 40. */
    private static final int MAX_EACH_SIDE = 64;

    /** A harmonic is proved if all others together are less probable than this, and partners are the reason. */
    private static final double MAX_DOUBT = 0.005;
    /** The least likelihood ratio of those partners against chance. */
    private static final double MIN_PARTNER_EVIDENCE = 200;

    /** A line's likeliest harmonic number. */
    record Choice(long harmonic, boolean proved) {}

    /** Says whether a line may be taken as this harmonic of a partner. */
    private interface Offer {
        boolean holds(int line, long harmonic);
    }

    private final RingLines lines;
    private final Widths widths;
    private final double density;
    private final double middleY;
    private final double spreadY;
    private final long[] first;
    private final double[][] evidence;
    private final double[][] priors;
    private final double[][] ys;

    /**
     * Works for the lines that are {@code free}, and takes only them as partners.
     *
     * @param middleY where ions are expected
     */
    Harmonics(RingLines lines, boolean[] free, double middleY, double massWindow) {
        this.lines = lines;
        this.middleY = middleY;
        spreadY = -lines.law().slope(lines.revolutionHz()) * Math.max(MIN_SPREAD, massWindow);
        first = new long[lines.size()];
        evidence = new double[lines.size()][0];
        priors = new double[lines.size()][0];
        ys = new double[lines.size()][0];
        widths = new Widths(lines, free);
        density = (double) IntStream.range(0, free.length).filter(i -> free[i]).count() / lines.span();
        for (int line = 0; line < lines.size(); line++) {
            if (free[line]) {
                list(line);
                for (int k = 0; k < evidence[line].length; k++) {
                    evidence[line][k] = partners(line, first[line] + k, (other, harmonic) -> free[other]);
                }
            }
        }
    }

    private void list(int line) {
        double middle = lines.hertz(line) / lines.revolutionHz() / lines.law().frequencyRatio(middleY);
        long reach = (long) Math.min(MAX_EACH_SIDE, Math.ceil(2.5 * spreadY * middle));
        first[line] = Math.max(1, Math.round(middle) - reach);
        int count = (int) Math.max(1, Math.round(middle) + reach - first[line] + 1);
        evidence[line] = new double[count];
        priors[line] = new double[count];
        ys[line] = new double[count];
        for (int k = 0; k < count; k++) {
            ys[line][k] = lines.hit(line, first[line] + k).y();
            priors[line][k] = Math.exp(-Math.min(50, Math.pow((ys[line][k] - middleY) / spreadY, 2) / 2));
        }
        Matrices.scale(priors[line], 1 / Matrices.sum(priors[line], 0, count));
    }

    private double partners(int line, long harmonic, Offer offer) {
        double product = 1;
        double own = Math.pow(lines.sigma(line), 2) + PAIR_SIGMA * PAIR_SIGMA;
        // Partners whose errors are over 0.5 ppm prove little, and are looked for no further than the others.
        double reach = 4 * Math.sqrt(own + 25e-14);
        for (long other = Math.max(1, harmonic - 2); other <= harmonic + 2; other++) {
            double dueHz = lines.hertz(line) * (double) other / (double) harmonic;
            if (other == harmonic
                    || dueHz * (1 + reach) < lines.hertz(0)
                    || dueHz * (1 - reach) > lines.hertz(lines.size() - 1)) {
                continue;
            }
            double ratio = 0;
            for (int j = lines.firstFrom(dueHz * (1 - reach));
                    j < lines.size() && lines.hertz(j) <= dueHz * (1 + reach);
                    j++) {
                if (j != line && offer.holds(j, other)) {
                    double variance = own + Math.pow(lines.sigma(j), 2);
                    ratio += RingLines.normal(lines.hertz(j) / dueHz - 1, variance) * widths.alike(line, j) / density;
                }
            }
            product *= 1 - PARTNER_SEEN + PARTNER_SEEN * ratio;
        }
        return product;
    }

    /** Returns the likelihood ratio of the partners; a harmonic outside the range counts as the nearest without any. */
    double evidence(int line, long harmonic) {
        long k = harmonic - first[line];
        return k >= 0 && k < evidence[line].length
                ? evidence[line][(int) k]
                : Math.min(1, evidence[line][k < 0 ? 0 : evidence[line].length - 1]);
    }

    /** Returns the likelihood ratio of each harmonic from the first on, times its prior, for an ion of any mass. */
    private double[] weights(int line, Widths.Law law) {
        double slope = lines.law().slope(lines.revolutionHz());
        double[] weights = new double[evidence[line].length];
        for (int k = 0; k < weights.length; k++) {
            weights[k] = priors[line][k] * evidence[line][k] * law.ratio(line, ys[line][k] / slope);
        }
        return weights;
    }

    /** Returns the sum of {@link #weights}. */
    double total(int line, Widths.Law law) {
        double[] weights = weights(line, law);
        return Matrices.sum(weights, 0, weights.length);
    }

    /** Returns the choice for each line, which means nothing for one that is not free. */
    List<Choice> choices(Widths.Law law) {
        long[] best = new long[lines.size()];
        boolean[] clear = new boolean[lines.size()];
        for (int line = 0; line < best.length; line++) {
            double[] weights = weights(line, law);
            int top = IntStream.range(0, weights.length)
                    .reduce((one, other) -> weights[other] > weights[one] ? other : one)
                    .orElse(-1);
            best[line] = first[line] + top;
            clear[line] = top >= 0 && weights[top] >= (1 - MAX_DOUBT) * Matrices.sum(weights, 0, weights.length);
        }
        // A partner that has a better series of its own proves nothing.
        Offer mutual = (other, harmonic) -> best[other] == harmonic;
        return IntStream.range(0, best.length)
                .mapToObj(line -> new Choice(
                        best[line], clear[line] && partners(line, best[line], mutual) >= MIN_PARTNER_EVIDENCE))
                .toList();
    }
}
