package ionlines.decay;

import ionlines.linalg.Arguments;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Finds the lines of a transient. Single ions that drift, jump or are lost are found first, and taken out. The rest is
 * cut into overlapping windows by band-limited decimation, and read by diagonalization and a likelihood fit.
 *
 * <p>A window cannot see a line that is nearly as wide as itself. Such a line has died out early, so it is looked for
 * again in the first eighth of the record, where it is eight times narrower, and so on.
 */
public final class TransientFinder {
    public static final int MIN_LENGTH = 32;

    /** How the false alarms are shared between the whole record and each of its beginnings. */
    private static final double WHOLE_SHARE = 0.8;

    private static final double SHORTENED_SHARE = 0.05;

    static final int SHORTENING = 8;

    /** A range of frequencies, in cycles per sample. */
    public record Range(double low, double high) {
        public Range {
            if (!(low >= -1 && low <= high && high <= 1)) {
                throw new IllegalArgumentException(
                        "a range must rise within -1 to 1 cycle per sample, not from " + low + " to " + high);
            }
        }
    }

    /**
     * What a record holds.
     *
     * @param lines by rising frequency
     * @param crowded true if some window held more poles than one fit takes, or the record more than one search
     * @param unexplained true if the record holds something strong that no line stands for
     */
    public record Result(List<DampedLine> lines, boolean crowded, boolean unexplained) {
        public Result(List<DampedLine> lines, boolean crowded) {
            this(lines, crowded, false);
        }
    }

    private final Plan plan;

    /**
     * Sets the search up.
     *
     * @param ranges disjoint; for a real record, between 0 and one half
     * @param falseAlarms how many lines noise alone may give per record, on average
     * @param refine false for the poles of diagonalization as published
     * @param windowOrder {@code IntStream::parallel} to use all cores, or {@code IntStream::sequential}
     */
    public TransientFinder(
            List<Range> ranges, double falseAlarms, boolean refine, UnaryOperator<IntStream> windowOrder) {
        if (!(falseAlarms > 0 && Double.isFinite(falseAlarms))) {
            throw new IllegalArgumentException("falseAlarms must be above zero, not " + falseAlarms);
        }
        plan = new Plan(List.copyOf(ranges), falseAlarms, refine, windowOrder, 0, Set.of());
    }

    private TransientFinder(Plan plan) {
        this.plan = plan;
    }

    /** Returns the search for a record that has been mixed down from so many cycles per sample, which moves overtones. */
    public TransientFinder mixedFrom(double centre) {
        if (!Double.isFinite(centre)) {
            throw new IllegalArgumentException("centre must be finite, not " + centre);
        }
        return new TransientFinder(plan.withZeroAt(-centre));
    }

    /** Returns the search that takes every harmonic for a line of its own. */
    public TransientFinder withoutOvertones() {
        return new TransientFinder(plan.believing(Plan.Belief.NO_OVERTONES));
    }

    /** Returns the search for a trap that is known to hold single ions, which tells a weak one's loss from a decay. */
    public TransientFinder expectingSingleIons() {
        return new TransientFinder(plan.believing(Plan.Belief.ALL_SINGLE_IONS));
    }

    /** Returns the search that leaves all lines to diagonalization, and fits a decay to each. */
    public TransientFinder withoutSingleIons() {
        return new TransientFinder(plan.believing(Plan.Belief.NO_SINGLE_IONS));
    }

    /**
     * Analyses a record; {@code im} is empty for a real one, whose cosines then come out at half
     * their amplitude, as their positive frequency has it.
     */
    public Result find(double[] re, double[] im) {
        if (re.length < MIN_LENGTH) {
            throw new IllegalArgumentException("a transient needs " + MIN_LENGTH + " samples or more");
        }
        if (im.length != 0 && im.length != re.length) {
            throw new IllegalArgumentException("im must be empty or as long as re, not " + im.length + " samples");
        }
        Arguments.requireFinite("re", re);
        Arguments.requireFinite("im", im);
        if (isSilent(re, im)) {
            return new Result(List.of(), false);
        }
        Pass whole = new Pass(re, im, plan.allowing(WHOLE_SHARE), false);
        Harvest harvest = new Harvest(whole);
        Pass pass = whole;
        while (true) {
            List<Oscillation> taken = harvest.take(pass);
            if (pass.isLast()) {
                break;
            }
            double[] restRe = Arrays.copyOf(pass.rest()[0], pass.length() / SHORTENING);
            double[] restIm = Arrays.copyOf(pass.rest()[1], pass.rest()[1].length / SHORTENING);
            for (Oscillation part : taken) {
                part.times(-1).addTo(restRe, restIm, pass.length());
            }
            if (isSilent(restRe, restIm)) {
                break;
            }
            // Among clouds, an ion that is lost early is found only if it is strong enough to show in the whole record.
            Plan shorter = harvest.hasClouds() ? plan.believing(Plan.Belief.NO_SINGLE_IONS) : plan;
            pass = new Pass(restRe, restIm, shorter.allowing(SHORTENED_SHARE), true);
        }
        List<DampedLine> lines = plan.seeksOvertones()
                ? Harmonics.flagged(harvest.lines(), plan.zeroBin(re.length), plan.span() * re.length)
                : harvest.lines();
        return new Result(lines, whole.crowded(), whole.unexplained() || harvest.hasLostALine());
    }

    private static boolean isSilent(double[] re, double[] im) {
        return Arrays.stream(re).allMatch(value -> value == 0)
                && Arrays.stream(im).allMatch(value -> value == 0);
    }
}
