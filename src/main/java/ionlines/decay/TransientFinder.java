package ionlines.decay;

import ionlines.dsp.BandLimitedDecimator;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Finds the lines of a transient: one transform, band-limited decimation into overlapping windows, diagonalization,
 * rejection of noise poles, and a likelihood fit.
 *
 * <p>A window cannot see a line that is nearly as wide as itself. Such a line has died out early, so it is looked for
 * again in the first eighth of the record, where it is eight times narrower, and so on.
 */
public final class TransientFinder {
    public static final int MIN_LENGTH = 32;

    private static final int SHORTENING = 8;
    private static final double MAX_HALF_WIDTH_BINS = 6;
    /** A little less than the widest of the longer record, so that no width falls between the two. */
    private static final double MIN_SHORTENED_HALF_WIDTH_BINS = 0.6;

    /** A range of frequencies, in cycles per sample. */
    public record Range(double low, double high) {}

    /** Lines by rising frequency, and whether some window held more poles than one fit takes. */
    public record Result(List<DampedLine> lines, boolean crowded) {}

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
        this.ranges = ranges;
        this.falseAlarms = falseAlarms;
        this.refine = refine;
        this.windowOrder = windowOrder;
    }

    /**
     * Analyses a record that is not all zero; {@code im} is empty for a real one, whose cosines then come out at half
     * their amplitude, as their positive frequency has it.
     */
    public Result find(double[] re, double[] im) {
        if (re.length < MIN_LENGTH) {
            throw new IllegalArgumentException("a transient needs " + MIN_LENGTH + " samples or more");
        }
        List<DampedLine> lines = new ArrayList<>();
        boolean crowded = false;
        double[] restRe = re;
        double[] restIm = im;
        while (true) {
            boolean whole = restRe.length == re.length;
            Result found = findNarrow(restRe, restIm, whole);
            double stretch = (double) re.length / restRe.length;
            lines.addAll(found.lines().stream()
                    .map(line -> line.stretched(stretch))
                    .filter(broad -> lines.stream().noneMatch(narrow -> isLeftover(broad, narrow)))
                    .toList());
            crowded |= found.crowded();
            int length = restRe.length;
            if (length < SHORTENING * MIN_LENGTH) {
                break;
            }
            restRe = Arrays.copyOf(restRe, length / SHORTENING);
            restIm = Arrays.copyOf(restIm, restIm.length / SHORTENING);
            for (DampedLine line : found.lines()) {
                subtract(line, length, restRe, restIm);
            }
        }
        lines.sort(Comparator.comparingDouble(DampedLine::bin));
        return new Result(lines, crowded);
    }

    /** A line that is not Lorentzian leaves a low, broad rest when it is taken out. */
    private static boolean isLeftover(DampedLine broad, DampedLine narrow) {
        return Math.abs(broad.bin() - narrow.bin()) < broad.pole().halfWidthBins()
                && broad.height() < 0.2 * narrow.height()
                && broad.amplitude() < 3 * narrow.amplitude();
    }

    private Result findNarrow(double[] re, double[] im, boolean whole) {
        if (Arrays.stream(re).allMatch(value -> value == 0) && Arrays.stream(im).allMatch(value -> value == 0)) {
            return new Result(List.of(), false);
        }
        double searchedBins = re.length
                * ranges.stream()
                        .mapToDouble(range -> range.high() - range.low())
                        .sum();
        Windows windows = new Windows(
                new BandLimitedDecimator(re, im), im.length == 0, searchedBins, falseAlarms * (whole ? 0.8 : 0.05));
        List<DampedLine> lines = new ArrayList<>();
        boolean crowded = false;
        for (Range range : ranges) {
            double low = range.low() * re.length;
            int[] centres = windows.centres(low, range.high() * re.length);
            List<Windows.Reading> readings = windowOrder
                    .apply(Arrays.stream(centres))
                    .mapToObj(centre -> windows.read(centre, refine))
                    .toList();
            for (int i = 0; i < centres.length; i++) {
                Windows.Reading reading = readings.get(i);
                double high = i + 1 == centres.length
                        ? range.high() * re.length
                        : Windows.seam(centres[i], reading, centres[i + 1], readings.get(i + 1));
                for (DampedLine line : reading.lines()) {
                    if (line.bin() >= low && line.bin() < high && isOfThisLength(line, reading, whole)) {
                        lines.add(line);
                    }
                }
                low = high;
                crowded |= whole && reading.crowded();
            }
        }
        return new Result(lines, crowded);
    }

    /** The start of a real record is full of things that are no lines, so there a fit must also leave only noise. */
    private static boolean isOfThisLength(DampedLine line, Windows.Reading reading, boolean whole) {
        double halfWidth = line.pole().halfWidthBins();
        return halfWidth <= MAX_HALF_WIDTH_BINS
                && (whole || (halfWidth >= MIN_SHORTENED_HALF_WIDTH_BINS && reading.onlyNoiseLeft()));
    }

    /** Takes a line of a record of {@code length} samples out of that record's beginning. */
    private static void subtract(DampedLine line, int length, double[] re, double[] im) {
        double radius = Math.exp(-line.decay() / length);
        double stepRe = radius * Math.cos(2 * Math.PI * line.bin() / length);
        double stepIm = radius * Math.sin(2 * Math.PI * line.bin() / length);
        double amplitude = line.amplitude() * (im.length == 0 ? 2 : 1);
        double valueRe = amplitude * Math.cos(line.phaseRad());
        double valueIm = amplitude * Math.sin(line.phaseRad());
        for (int n = 0; n < re.length; n++) {
            re[n] -= valueRe;
            if (im.length > 0) {
                im[n] -= valueIm;
            }
            double nextRe = valueRe * stepRe - valueIm * stepIm;
            valueIm = valueRe * stepIm + valueIm * stepRe;
            valueRe = nextRe;
        }
    }
}
