package ionlines.stack;

import ionlines.dsp.BinNoise;
import ionlines.linalg.Matrices;
import ionlines.model.InputException;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A stack as it is fitted: the slices that have segments, on the bins that all injections cover, with each line at its
 * mean frequency. It therefore does not depend on which injections served as the reference.
 */
final class StackedSpectra {
    /** The variance of the times under a Hann segment, in hops². */
    private static final double WINDOW_VARIANCE = 0.08;
    /** With fewer groups, their scatter says nothing. */
    private static final int MIN_GROUPS = 4;

    final StackGrid grid;
    /** Each slice's number in the grid. */
    final int[] numbers;
    /** The mean power, by slice and bin. */
    final double[][] power;
    /** The sums by slice, group and bin, and their segments by slice and group. */
    final float[][][] groupSums;

    final double[][] groupSegments;
    final double[] segments;
    final double[] timesS;
    /** For each bin, the share of the injections in which it was hidden. */
    final double[] hiddenShare;
    /** What a segment adds to the gamma shape of a bin, in a run of them. */
    final double shapePerSegment = new BinNoise(StackGrid.WINDOW, 1).shapePerBin() * StackGrid.INDEPENDENT_SHARE;

    private final double[] variancesS2;
    /** Each group's share of the segments. */
    private final double[] shares = new double[Stack.GROUPS];

    StackedSpectra(Stack stack) {
        StackGrid whole = stack.grid;
        double meanShift = stack.shifts.sum() / stack.injections();
        int edge = stack.aligned() ? Interpolation.REACH_CELLS / 2 : 0;
        int first = edge + (int) Math.ceil((meanShift - stack.shifts.least()) * whole.lever(0) / 2);
        int end = whole.bins()
                - edge
                - (int) Math.ceil((stack.shifts.most() - meanShift) * whole.lever(whole.cells()) / 2);
        grid = new StackGrid(whole.hertz(first), whole.binHz(), Math.max(0, end - first), whole.hopS(), whole.zeroHz());
        if (grid.bins() < StackGrid.MIN_BINS / 2) {
            throw new InputException("stack: the injections lie so far apart that they share only " + grid.bins()
                    + " bins; lower stack.max-shift, or raise stack.length");
        }
        numbers = IntStream.range(0, stack.slices.size())
                .filter(slice -> stack.times.segments[slice] > 0)
                .toArray();
        segments = IntStream.of(numbers)
                .mapToDouble(slice -> stack.times.segments[slice])
                .toArray();
        timesS = IntStream.of(numbers)
                .mapToDouble(slice -> stack.times.meanHops(slice) * grid.hopS())
                .toArray();
        variancesS2 = IntStream.of(numbers)
                .mapToDouble(slice -> (stack.times.varianceHops(slice) + WINDOW_VARIANCE) * grid.hopS() * grid.hopS())
                .toArray();
        Interpolation toMean = new Interpolation(whole, -meanShift);
        power = Matrices.zeros(numbers.length, grid.bins());
        groupSums = new float[numbers.length][Stack.GROUPS][grid.bins()];
        groupSegments = new double[numbers.length][];
        for (int t = 0; t < numbers.length; t++) {
            Stack.Slice slice = stack.slice(numbers[t]);
            groupSegments[t] = slice.segments();
            for (int group = 0; group < Stack.GROUPS; group++) {
                for (int k = 0; k < grid.bins(); k++) {
                    groupSums[t][group][k] = toMean.at(slice.power()[group], 2 * (first + k));
                    power[t][k] += groupSums[t][group][k] / segments[t];
                }
            }
            Stack.positive(power[t]);
        }
        Stream.of(groupSegments).forEach(slice -> Matrices.addScaled(shares, 1 / totalSegments(), slice));
        hiddenShare = new double[grid.bins()];
        Arrays.setAll(hiddenShare, k -> toMean.at(stack.hidden, 2 * (first + k)) / (double) stack.injections());
    }

    int slices() {
        return numbers.length;
    }

    /** Returns how many groups have injections. */
    int groups() {
        return (int) Arrays.stream(shares).filter(share -> share > 0).count();
    }

    /** Returns the variance of a sum over the groups, from the scatter of their parts; zero if they are too few. */
    double scatter(IntToDoubleFunction part, double sum) {
        // The sum has followed each group by its share.
        return groups() < MIN_GROUPS
                ? 0
                : IntStream.range(0, shares.length)
                        .mapToDouble(g -> Math.pow(part.applyAsDouble(g) - shares[g] * sum, 2) / (1 - shares[g]))
                        .sum();
    }

    double hiddenShareAt(double bin) {
        return hiddenShare[(int) Math.max(0, Math.min(grid.bins() - 1, Math.round(bin)))];
    }

    double totalSegments() {
        return Matrices.sum(segments, 0, segments.length);
    }

    /** Returns when the last slice ends. */
    double durationS() {
        return timesS[slices() - 1] + Math.sqrt(3 * variancesS2[slices() - 1]) + grid.hopS() / 2;
    }

    /** Returns the mean over the slices of values for each, weighted by their segments. */
    double mean(double[] bySlice) {
        return Matrices.dot(bySlice, segments) / totalSegments();
    }

    /** Returns the mean spectrum of all segments. */
    double[] meanSpectrum() {
        double[] mean = new double[grid.bins()];
        for (int t = 0; t < slices(); t++) {
            Matrices.addScaled(mean, segments[t] / totalSegments(), power[t]);
        }
        return mean;
    }

    /** Returns the mean of exp(-rate · time) over each slice, whose times are taken as evenly spread. */
    double[] survival(double ratePerS) {
        double[] left = new double[slices()];
        for (int t = 0; t < left.length; t++) {
            double x = Math.abs(ratePerS) * Math.sqrt(3 * variancesS2[t]);
            left[t] = Math.exp(x - ratePerS * timesS[t]) * (x == 0 ? 1 : -Math.expm1(-2 * x) / (2 * x));
        }
        return left;
    }

    /** Returns the derivative of {@link #survival} by the rate. */
    double[] survivalSlope(double ratePerS) {
        double step = 1e-4 / durationS();
        double[] slopes = survival(ratePerS + step);
        Matrices.addScaled(slopes, -1, survival(ratePerS - step));
        Matrices.scale(slopes, 1 / (2 * step));
        return slopes;
    }

    /** Beyond this rate, a line is gone before the second segment, and its rate cannot be told. */
    double fastestPerS() {
        return 3 / grid.hopS();
    }
}
