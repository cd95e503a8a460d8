package ionlines.decay;

import ionlines.linalg.Arguments;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finds the lines of a transient: one transform, band-limited decimation into overlapping windows, diagonalization,
 * rejection of noise poles, and a likelihood fit.
 *
 * <p>A window cannot see a line that is nearly as wide as itself. Such a line has died out early, so it is looked for
 * again in the first eighth of the record, where it is eight times narrower, and so on.
 */
public final class TransientFinder {
    public static final int MIN_LENGTH = 32;

    /** How the false alarms are shared between the whole record and each of its beginnings. */
    private static final double WHOLE_SHARE = 0.8;

    private static final double SHORTENED_SHARE = 0.05;

    private static final int SHORTENING = 8;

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
     * @param crowded true if some window held more poles than one fit takes
     * @param unexplained true if the record holds something strong that no line stands for
     */
    public record Result(List<DampedLine> lines, boolean crowded, boolean unexplained) {
        public Result(List<DampedLine> lines, boolean crowded) {
            this(lines, crowded, false);
        }
    }

    private final List<Range> ranges;
    private final double falseAlarms;
    private final boolean refine;
    private final UnaryOperator<IntStream> windowOrder;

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
        this.ranges = List.copyOf(ranges);
        this.falseAlarms = falseAlarms;
        this.refine = refine;
        this.windowOrder = windowOrder;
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
        Pass whole = new Pass(
                re, im, new Pass.Plan(ranges, WHOLE_SHARE * falseAlarms, refine, windowOrder), false, List.of());
        Pass.Plan shorter = new Pass.Plan(ranges, SHORTENED_SHARE * falseAlarms, refine, windowOrder);
        Harvest harvest = new Harvest(whole);
        Pass pass = whole;
        double[] restRe = re;
        double[] restIm = im;
        List<Oscillation> gone = List.of();
        while (true) {
            List<Oscillation> taken = harvest.take(pass);
            if (pass.isLast()) {
                break;
            }
            restRe = Arrays.copyOf(restRe, restRe.length / SHORTENING);
            restIm = Arrays.copyOf(restIm, restIm.length / SHORTENING);
            for (Oscillation part : taken) {
                part.times(-1).addTo(restRe, restIm, pass.length());
            }
            if (isSilent(restRe, restIm)) {
                break;
            }
            double share = (double) restRe.length / pass.length();
            gone = Stream.concat(gone.stream(), taken.stream())
                    .filter(part -> part.shape().end() < share)
                    .map(part -> new Oscillation(part.shape().stretched(share), part.re(), part.im()))
                    .toList();
            pass = new Pass(restRe, restIm, shorter, true, gone);
        }
        return new Result(harvest.lines(), whole.crowded(), whole.unexplained() || harvest.hasLostALine());
    }

    private static boolean isSilent(double[] re, double[] im) {
        return Arrays.stream(re).allMatch(value -> value == 0)
                && Arrays.stream(im).allMatch(value -> value == 0);
    }
}
