package ionlines.motion;

import ionlines.retrieval.BinRange;
import java.util.BitSet;

/**
 * How the power differs between the quarters of a frame. It needs no floor, which a smear may have fooled.
 *
 * @param bins those in which it differs
 * @param widespread whether all bins together differ too much, as many weak lines that move make them
 */
record Changes(BitSet bins, boolean widespread) {
    /** With the bins' own share on top, steady noise passes this in about one frame of a thousand. */
    private static final double CHANGE_NATS = 9;

    private static final double WIDESPREAD_SIGMAS = 4;

    private static final int WIDEST_BOX = 256;
    /** Up to this width, boxes around a change give room to its faint ends. */
    private static final int TAKEN_BOX = 32;

    static Changes in(Scene scene) {
        BinRange watched = scene.watched();
        double[][] shares = scene.segments().quarters();
        double scatter = toShares(shares, watched);
        // The harmonic mean of the quarters' lengths, which differ by one at most.
        int least = scene.segments().count() / 4;
        int longer = scene.segments().count() % 4;
        double segments = 4 / ((4.0 - longer) / least + longer / (least + 1.0));
        // The shares of noise have Dirichlet's distribution.
        double usual = 0.75 / (4 * segments + 1);
        boolean widespread =
                scatter > usual * (1 + WIDESPREAD_SIGMAS * Math.sqrt(2 * Hann.BINS_PER_VALUE / 3 / watched.count()));

        double threshold = CHANGE_NATS + Math.log(watched.count());
        BitSet bins = new BitSet();
        for (int width = 1; width <= Math.min(WIDEST_BOX, watched.count()); width *= 2) {
            // Bartlett's test: the geometric mean of the quarters' shares against their arithmetic one.
            double values = segments * Math.max(1, width / Hann.BINS_PER_VALUE);
            double product = Math.exp(-threshold * (1 + 5 / (24 * values)) / values) / 256;
            markAndHalve(shares, watched.from(), watched.count() / width, width, product, bins);
        }
        return new Changes(bins, widespread);
    }

    boolean any() {
        return widespread || !bins.isEmpty();
    }

    /** Turns each bin's powers into shares of their sum, and returns their mean squared distance from a quarter each. */
    private static double toShares(double[][] quarters, BinRange watched) {
        double squares = 0;
        for (int k = watched.from(); k < watched.to(); k++) {
            double scale = 1 / (quarters[0][k] + quarters[1][k] + quarters[2][k] + quarters[3][k]);
            for (double[] quarter : quarters) {
                quarter[k] *= scale;
                squares += (quarter[k] - 0.25) * (quarter[k] - 0.25);
            }
        }
        return squares / watched.count();
    }

    /** Marks the boxes whose shares have less than this product, and averages the boxes in pairs. */
    private static void markAndHalve(double[][] shares, int first, int boxes, int width, double product, BitSet bins) {
        for (int k = 0; k < boxes; k++) {
            int at = first + k;
            if (shares[0][at] * shares[1][at] * shares[2][at] * shares[3][at] < product) {
                bins.set(first + k * width, first + (k + 1) * width);
                // Or a strong change would show in ever wider boxes around it.
                for (double[] quarter : shares) {
                    quarter[at] = width < TAKEN_BOX ? quarter[at] : 0.25;
                }
            }
        }
        for (double[] quarter : shares) {
            for (int k = 0; k < boxes / 2; k++) {
                quarter[first + k] = (quarter[first + 2 * k] + quarter[first + 2 * k + 1]) / 2;
            }
        }
    }
}
