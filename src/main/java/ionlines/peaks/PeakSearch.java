package ionlines.peaks;

import ionlines.linalg.Cholesky;
import ionlines.linalg.Scoring;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Finds the peaks of a spectrum whose baseline has been subtracted or divided out, and whose noise is not known. */
public final class PeakSearch {
    /** Fewer points do not tell how large the noise is. */
    private static final int MIN_POINTS = 16;

    private static final int NOISE_PASSES = 3;
    private static final int MAX_BOX_POINTS = 4096;
    private static final int MAX_GAUSSIANS = 12;
    /** A box matches a peak less well than the fit that follows. */
    private static final double CANDIDATE_SHARE = 0.8;

    private static final int MARGIN_POINTS = 4;
    private static final double END_WIDTHS = 1.2;
    /** A Gaussian counts as a peak of its own if the curve falls this much between it and the next. */
    private static final double DIP = 0.98;

    /** The peaks by position; {@code crowded} if a stretch held more than one fit can take. */
    public record Result(List<Peak> peaks, Scatter scatter, boolean crowded) {}

    private final double thresholdNats;
    private final List<Peak> peaks = new ArrayList<>();
    private Scatter scatter;
    private boolean crowded;

    private PeakSearch(Scatter scatter, double thresholdNats) {
        this.scatter = scatter;
        this.thresholdNats = thresholdNats;
    }

    /** {@code falseAlarms} is the mean number of peaks that noise alone may give. */
    public static Result find(double[] values, boolean multiplicative, double falseAlarms) {
        PeakSearch search = new PeakSearch(
                Scatter.robust(values, multiplicative), Math.max(4, Math.log(values.length / falseAlarms)));
        for (int pass = 0; pass < NOISE_PASSES; pass++) {
            search.scatter = search.scatter.refined(values, search.mask(values));
        }
        List<int[]> runs = values.length < MIN_POINTS ? List.of() : runs(search.mask(values));
        for (int r = 0; r < runs.size(); r++) {
            // The offset of the fit needs some floor beside the peak, up to halfway to the next.
            int[] run = runs.get(r);
            int length = run[1] - run[0];
            int from = Math.max(run[0] - length, r == 0 ? 0 : (runs.get(r - 1)[1] + run[0]) / 2);
            int to =
                    Math.min(run[1] + length, r + 1 == runs.size() ? values.length : (run[1] + runs.get(r + 1)[0]) / 2);
            search.fit(Arrays.copyOfRange(values, from, to), from);
        }
        // A stiff baseline runs straight at the ends, and what it leaves there looks like half a peak.
        search.peaks.removeIf(
                peak -> Math.min(peak.centre(), values.length - 1 - peak.centre()) < END_WIDTHS * peak.fwhm());
        return new Result(search.peaks, search.scatter, search.crowded);
    }

    /** Returns the beginning and end of each masked stretch. A short gap is part of a speckled peak, and is bridged. */
    private static List<int[]> runs(boolean[] masked) {
        List<int[]> runs = new ArrayList<>();
        int from = 0;
        for (int i = 0; i <= masked.length; i++) {
            if (i == masked.length || !masked[i]) {
                int[] last = runs.isEmpty() ? null : runs.get(runs.size() - 1);
                if (i > from && last != null && 2 * (from - last[1]) < Math.min(i - from, last[1] - last[0])) {
                    last[1] = i;
                } else if (i > from) {
                    runs.add(new int[] {from, i});
                }
                from = i + 1;
            }
        }
        return runs;
    }

    /** Marks each box that stands out, and some margin, unless narrower boxes in it have done so. */
    private boolean[] mask(double[] values) {
        int n = values.length;
        boolean[] masked = new boolean[n];
        for (int width = 1; width <= Math.max(1, Math.min(MAX_BOX_POINTS, n / 16)); width *= 2) {
            double[] sums = sums(n, i -> masked[i] ? scatter.level() : values[i]);
            int markedTo = 0;
            for (int i = 0; i + width <= n; i++) {
                if (boxNats(sums, i, width, scatter.level()) > CANDIDATE_SHARE * thresholdNats) {
                    int to = Math.min(n, i + 3 * width + MARGIN_POINTS);
                    Arrays.fill(masked, Math.max(markedTo, i - 2 * width - MARGIN_POINTS), to, true);
                    markedTo = to;
                }
            }
        }
        return masked;
    }

    private static double[] sums(int count, IntToDoubleFunction value) {
        double[] sums = new double[count + 1];
        for (int i = 0; i < count; i++) {
            sums[i + 1] = sums[i] + value.applyAsDouble(i);
        }
        return sums;
    }

    private double boxNats(double[] sums, int from, int width, double expected) {
        double mean = (sums[from + width] - sums[from]) / width;
        return mean > expected ? Math.max(width, scatter.sharing()) * scatter.nats(mean, expected) : 0;
    }

    /** Adds Gaussians while each gains the threshold. The free constant takes up the baseline's error. */
    private void fit(double[] values, int firstPoint) {
        Gaussians model = new Gaussians(values, scatter);
        double[] parameters = {scatter.level()};
        double cost = Scoring.minimise(model, parameters).cost();
        while (parameters.length < 3 * MAX_GAUSSIANS) {
            Scoring.Minimum more = Scoring.minimise(model, withAnother(model, parameters));
            if (!(cost - more.cost() > thresholdNats)) {
                break;
            }
            parameters = more.parameters();
            cost = more.cost();
        }
        crowded |= parameters.length > 3 * MAX_GAUSSIANS;
        collect(parameters, Cholesky.ofSemidefinite(model.slope(parameters).information()), firstPoint);
    }

    private double[] withAnother(Gaussians model, double[] parameters) {
        double[] values = model.values();
        double[] sums = sums(values.length, i -> {
            double mean = Gaussians.at(parameters, i);
            return scatter.multiplicative() ? values[i] / mean : values[i] - mean;
        });
        double expected = scatter.multiplicative() ? 1 : 0;
        int p = parameters.length;
        double[] start = Arrays.copyOf(parameters, p + 3);
        double bestNats = -1;
        for (int width = 1; width <= values.length; width *= 2) {
            for (int i = 0; i + width <= values.length; i++) {
                double nats = boxNats(sums, i, width, expected);
                if (nats > bestNats) {
                    bestNats = nats;
                    start[p] = Math.max(0, (sums[i + width] - sums[i]) / width - expected);
                    start[p + 1] = i + (width - 1) / 2.0;
                    start[p + 2] =
                            Math.min(model.upperBound(3), width == 1 ? model.lowerBound(3) + 0.25 : 0.2 + width / 3.0);
                }
            }
        }
        start[p] *= scatter.multiplicative() ? Gaussians.at(parameters, start[p + 1]) : 1;
        return start;
    }

    /** Gaussians without a dip between them are one peak, whose shape is not Gaussian. */
    private void collect(double[] parameters, Cholesky information, int firstPoint) {
        List<Integer> order = IntStream.iterate(1, p -> p < parameters.length, p -> p + 3)
                .filter(p -> parameters[p] > 0)
                .boxed()
                .sorted(Comparator.comparingDouble(p -> parameters[p + 1]))
                .toList();
        int from = 0;
        for (int i = 1; i <= order.size(); i++) {
            if (i == order.size() || dips(parameters, parameters[order.get(i - 1) + 1], parameters[order.get(i) + 1])) {
                Peak peak = Peak.of(parameters, order.subList(from, i), information, firstPoint);
                if (Double.isFinite(peak.centreSigma() + peak.areaSigma() + peak.fwhm())) {
                    peaks.add(peak);
                }
                from = i;
            }
        }
    }

    private static boolean dips(double[] parameters, double left, double right) {
        DoubleUnaryOperator height = x -> Gaussians.at(parameters, x) - parameters[0];
        double lower = Math.min(height.applyAsDouble(left), height.applyAsDouble(right));
        return IntStream.range(1, 32).anyMatch(i -> height.applyAsDouble(left + (right - left) * i / 32) < DIP * lower);
    }
}
