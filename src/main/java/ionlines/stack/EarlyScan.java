package ionlines.stack;

import ionlines.linalg.Matrices;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * Looks for what stands over a model in the early slices and is gone later, with a matched filter for each of a few
 * rates and widths. Each bin's steady level is left free, so no error in the floor or in a line's shape can show.
 */
final class EarlyScan {
    /** With these steps, a line in between loses less than a tenth of its gain. */
    private static final double RATE_STEP = 3;

    private static final double WIDTH_STEP = 1.8;
    /** A tone, through Hann's window. */
    private static final double LEAST_SIGMA_BINS = 0.6;

    /** A place worth a fit. The width includes the window's, and the power is that at the injection. */
    record Candidate(int bin, double sigmaBins, double ratePerS, double power, double gainNats) {}

    private EarlyScan() {}

    /** Returns the best candidate of each place that gains {@code leastNats}, the highest gain first. */
    static List<Candidate> candidates(StackedSpectra data, double[][] expected, double maxSigmaBins, double leastNats) {
        List<Candidate> all = new ArrayList<>();
        for (double rate = RATE_STEP / data.durationS(); rate < data.fastestPerS() / 2; rate *= RATE_STEP) {
            double[][] sums = binSums(data, expected, data.survival(rate));
            for (double sigma = LEAST_SIGMA_BINS; sigma < Math.max(1, maxSigmaBins); sigma *= WIDTH_STEP) {
                addCandidates(sums[0], sums[1], sigma, rate, leastNats, all);
            }
        }
        all.sort(Comparator.comparingDouble(candidate -> -candidate.gainNats()));
        List<Candidate> best = new ArrayList<>();
        for (Candidate next : all) {
            if (best.stream()
                    .noneMatch(kept -> Math.abs(kept.bin() - next.bin()) < 2 * (kept.sigmaBins() + next.sigmaBins()))) {
                best.add(next);
            }
        }
        return best;
    }

    /** Returns each bin's score and information for a power that falls like {@code survival}. */
    private static double[][] binSums(StackedSpectra data, double[][] expected, double[] survival) {
        double[][] sums = Matrices.zeros(2, data.grid.bins());
        double[] relative = new double[survival.length];
        for (int k = 0; k < data.grid.bins(); k++) {
            for (int t = 0; t < survival.length; t++) {
                relative[t] = survival[t] / expected[t][k];
            }
            double steady = data.mean(relative);
            for (int t = 0; t < survival.length; t++) {
                double weight = data.shapePerSegment * data.segments[t] * (relative[t] - steady);
                sums[0][k] += weight * (data.power[t][k] / expected[t][k] - 1);
                sums[1][k] += weight * (relative[t] - steady);
            }
        }
        return sums;
    }

    private static void addCandidates(
            double[] scores, double[] information, double sigma, double rate, double leastNats, List<Candidate> found) {
        int reach = (int) Math.ceil(3 * sigma);
        double[] shape = new double[2 * reach + 1];
        double[] squares = new double[shape.length];
        for (int i = 0; i < shape.length; i++) {
            shape[i] = Math.exp(-Math.pow((i - reach) / sigma, 2) / 2) / (sigma * Math.sqrt(2 * Math.PI));
            squares[i] = shape[i] * shape[i];
        }
        for (int from = 0; from + shape.length <= scores.length; from += Math.max(1, (int) (sigma / 2))) {
            double score = Matrices.dot(shape, 0, scores, from, shape.length);
            double power = score / Matrices.dot(squares, 0, information, from, shape.length);
            if (score > 0 && score * power / 2 > leastNats) {
                found.add(new Candidate(from + reach, sigma, rate, power, score * power / 2));
            }
        }
    }
}
