package ionlines.motion;

import java.util.Arrays;
import java.util.stream.IntStream;

/** The likeliest row of lags, given each one's score at each time and a penalty for every step. */
final class Viterbi {
    static final int REACH = 64;
    static final int LAGS = 2 * REACH + 1;

    /** Steps up to this have a penalty that grows with their logarithm, and all longer ones have one penalty. */
    static final int NEAR = 6;

    private static final double JUMP_NATS = 12;
    private static final double[] STEP_NATS = IntStream.rangeClosed(0, NEAR)
            .mapToDouble(step -> 2.5 * Math.log1p(step))
            .toArray();

    private final byte[][] origins;
    private double[] scores = new double[LAGS];
    private int time;

    Viterbi(int times) {
        origins = new byte[times][LAGS];
        Arrays.setAll(scores, lag -> -1e-3 * Math.abs(lag - REACH));
    }

    static double penalty(int[] lags) {
        return IntStream.range(1, lags.length)
                .map(t -> Math.abs(lags[t] - lags[t - 1]))
                .mapToDouble(step -> step > NEAR ? JUMP_NATS : STEP_NATS[step])
                .sum();
    }

    /** Goes on to the next time. Returns the best score of each lag from -REACH on, to which the caller adds that time's. */
    double[] next() {
        scores = stepped(scores, origins[time++]);
        return scores;
    }

    /** Returns the lag at each time, once all have been scored. */
    int[] path() {
        int[] lags = new int[origins.length];
        int lag = highest(scores);
        for (int t = lags.length - 1; t >= 0; t--) {
            lags[t] = lag - REACH;
            lag = origins[t][lag] & 0xff;
        }
        return lags;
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
