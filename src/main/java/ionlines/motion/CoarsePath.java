package ionlines.motion;

import ionlines.kernels.KernelChoice;
import ionlines.kernels.Kernels;
import ionlines.retrieval.BinRange;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * Follows a pattern of lines over many bins, in whole bins of a part.
 *
 * <p>The spectra in the middle of the frame make a template. Viterbi's algorithm finds the likeliest path of it through
 * twice as many, which make the next template, and so on. Every step has a price, so the path does not hop between
 * look-alikes.
 */
final class CoarsePath {
    private static final int REACH = 64;
    private static final int LAGS = 2 * REACH + 1;
    /** A bin counts for at most this many times the floor, so that lines vote and the strongest does not decide. */
    private static final int CAP = 10;

    private static final int LEVELS_PER_FLOOR = 12;
    private static final int TEMPLATE_BINS = 128;
    /** Neighbouring windowed bins are correlated, so two count as one. */
    private static final double SHARE_PER_BIN = 0.5;

    /** Steps up to this have a price that grows with their logarithm, and all longer ones have one price. */
    private static final int NEAR = 6;

    private static final double JUMP_NATS = 12;
    private static final double[] STEP_NATS = IntStream.rangeClosed(0, NEAR)
            .mapToDouble(step -> 2.5 * Math.log1p(step))
            .toArray();

    /** The watched bins over the floor, with noise for a margin of the reach on either side. */
    private final byte[][] ratios;

    private final int bins;
    private final int[] lags;
    private final double nats;

    CoarsePath(Scene scene, int parts) {
        double[] floor = scene.binned(scene.floor(), parts);
        BinRange watched = scene.watched(parts);
        bins = watched.count();
        int count = scene.segments().count() * parts;
        ratios = new byte[count][bins + 2 * REACH];
        float[] scale = new float[bins];
        for (int k = 0; k < bins; k++) {
            scale[k] = (float) (LEVELS_PER_FLOOR / floor[watched.from() + k]);
        }
        scene.segments().spectra(parts, (t, power) -> quantise(power, watched.from(), scale, ratios[t]));
        lags = new int[count];
        double still = sharpness();
        int from = count / 2;
        int to = from + 1;
        while (to - from < count) {
            int more = (to - from + 1) / 2;
            follow(from, to, Math.max(0, from - more), Math.min(count, to + more));
            from = Math.max(0, from - more);
            to = Math.min(count, to + more);
        }
        follow(0, count, 0, count);
        double price = IntStream.range(1, count)
                .map(t -> Math.abs(lags[t] - lags[t - 1]))
                .mapToDouble(step -> step > NEAR ? JUMP_NATS : STEP_NATS[step])
                .sum();
        nats = sharpness() - still - price;
    }

    private static void quantise(float[] power, int from, float[] scale, byte[] row) {
        Arrays.fill(row, (byte) LEVELS_PER_FLOOR);
        for (int k = 0; k < scale.length; k++) {
            row[REACH + k] = (byte) Math.min(CAP * LEVELS_PER_FLOOR, (int) (power[from + k] * scale[k] + 0.5f));
        }
    }

    /** Returns how much likelier the spectra are with the path than without. */
    double nats() {
        return nats;
    }

    /** Returns the path, in bins of a part. */
    int[] lags() {
        return lags;
    }

    /** Tells whether it stays within reach, and is too slow to smear a part's lines. */
    boolean resolved() {
        long fast = IntStream.range(2, lags.length)
                .filter(t -> Math.abs(lags[t] - lags[t - 1]) > 2 && Math.abs(lags[t - 1] - lags[t - 2]) > 2)
                .count();
        return fast <= lags.length / 32 && Arrays.stream(lags).allMatch(lag -> Math.abs(lag) < REACH - NEAR);
    }

    private int[] sums(int from, int to) {
        int[] sums = new int[bins];
        for (int t = from; t < to; t++) {
            add(sums, ratios[t], REACH + lags[t]);
        }
        return sums;
    }

    private static void add(int[] sums, byte[] row, int from) {
        for (int k = 0; k < sums.length; k++) {
            sums[k] += row[from + k];
        }
    }

    private static double gain(int sum, int count) {
        double mean = (double) sum / LEVELS_PER_FLOOR / count;
        return count * (mean - 1 - Math.log(mean));
    }

    /** Returns the bins that noise would hardly reach. */
    private int[] outstanding(int[] sums, int count) {
        double threshold = Math.log(bins);
        double least = LEVELS_PER_FLOOR * (count + Math.sqrt(2 * count * threshold));
        return IntStream.range(0, bins)
                .filter(k -> sums[k] > least && gain(sums[k], count) > threshold - 1)
                .toArray();
    }

    private double sharpness() {
        int[] sums = sums(0, lags.length);
        return SHARE_PER_BIN
                * Arrays.stream(outstanding(sums, lags.length))
                        .mapToDouble(k -> gain(sums[k], lags.length))
                        .sum();
    }

    /** Finds the path through some spectra, with the template of those from {@code known} to {@code knownTo}. */
    private void follow(int known, int knownTo, int from, int to) {
        int[] sums = sums(known, knownTo);
        int[] template = Arrays.stream(outstanding(sums, knownTo - known))
                .boxed()
                .sorted(Comparator.comparingInt(k -> -sums[k]))
                .limit(TEMPLATE_BINS)
                .mapToInt(k -> k)
                .toArray();
        byte[][] origins = new byte[to - from][LAGS];
        float[] row = new float[ratios[0].length + Kernels.SLACK];
        float[] weight = new float[1];
        // The kernel takes sums by sixteens.
        float[] scores = new float[(LAGS + 15) / 16 * 16];
        double[] best = new double[LAGS];
        Arrays.setAll(best, lag -> -1e-3 * Math.abs(lag - REACH));
        for (int t = from; t < to; t++) {
            best = stepped(best, origins[t - from]);
            toFloats(ratios[t], row);
            // A spectrum that is part of the template would only find itself there.
            boolean own = t >= known && t < knownTo && knownTo - known > 1;
            Arrays.fill(scores, 0);
            for (int k : template) {
                double mean = (double) (sums[k] - (own ? ratios[t][REACH + lags[t] + k] : 0))
                        / (LEVELS_PER_FLOOR * (knownTo - known - (own ? 1 : 0)));
                weight[0] = (float) (SHARE_PER_BIN * (1 - 1 / Math.max(1, mean)) / LEVELS_PER_FLOOR);
                KernelChoice.BEST.addFiltered(row, k, weight, scores, 0, scores.length);
            }
            for (int lag = 0; lag < LAGS; lag++) {
                best[lag] += scores[lag];
            }
        }
        int lag = highest(best);
        for (int t = to - 1; t >= from; t--) {
            lags[t] = lag - REACH;
            lag = origins[t - from][lag] & 0xff;
        }
    }

    private static void toFloats(byte[] levels, float[] row) {
        for (int k = 0; k < levels.length; k++) {
            row[k] = levels[k];
        }
    }

    private static double[] stepped(double[] best, byte[] origins) {
        int top = highest(best);
        double jumped = best[top] - JUMP_NATS;
        double[] next = new double[LAGS];
        double least = best[top];
        for (int lag = 0; lag < LAGS; lag++) {
            boolean stays = best[lag] > jumped;
            next[lag] = stays ? best[lag] : jumped;
            origins[lag] = (byte) (stays ? lag : top);
            least = next[lag] < least ? next[lag] : least;
        }
        for (int earlier = 0; earlier < LAGS; earlier++) {
            // Few lags are so far ahead that a step from them could beat anything.
            if (best[earlier] - STEP_NATS[1] > least) {
                stepFrom(earlier, best[earlier], next, origins);
            }
        }
        return next;
    }

    private static void stepFrom(int earlier, double score, double[] next, byte[] origins) {
        for (int lag = Math.max(0, earlier - NEAR); lag <= Math.min(LAGS - 1, earlier + NEAR); lag++) {
            double tried = score - STEP_NATS[Math.abs(lag - earlier)];
            if (tried > next[lag]) {
                next[lag] = tried;
                origins[lag] = (byte) earlier;
            }
        }
    }

    private static int highest(double[] scores) {
        int top = 0;
        for (int lag = 1; lag < LAGS; lag++) {
            top = scores[lag] > scores[top] ? lag : top;
        }
        return top;
    }
}
