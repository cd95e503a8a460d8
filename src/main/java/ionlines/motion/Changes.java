package ionlines.motion;

import ionlines.retrieval.BinRange;
import java.util.BitSet;

/** Finds the bins whose power differs between the quarters of a frame. It needs no floor, which a smear may have fooled. */
final class Changes {
    /** With the bins' own share on top, steady noise passes this in about one frame of a thousand. */
    private static final double CHANGE_NATS = 9;

    private static final int WIDEST_BOX = 256;

    private Changes() {}

    static BitSet in(Scene scene) {
        BinRange watched = scene.watched();
        double[][] sums = scene.segments().quarters();
        double threshold = CHANGE_NATS + Math.log(watched.count());
        BitSet changed = new BitSet();
        int first = watched.from();
        int boxes = watched.count();
        for (int width = 1; width <= WIDEST_BOX && boxes > 0; width *= 2) {
            double values = (scene.segments().count() / 4) * Math.max(1, width / 2.0);
            // Bartlett's test: the geometric mean of the quarters against their arithmetic one.
            double least = Math.exp(-threshold * (1 + 5 / (24 * values)) / values);
            for (int k = 0; k < boxes; k++) {
                int at = first + k;
                double scale = 4 / (sums[0][at] + sums[1][at] + sums[2][at] + sums[3][at]);
                if (sums[0][at] * scale * sums[1][at] * scale * sums[2][at] * scale * sums[3][at] * scale < least) {
                    changed.set(first + k * width, first + (k + 1) * width);
                }
            }
            // Summed as they are, the bins of a strong line would count for more values than they hold.
            for (int k = 0; k < boxes && width == 1; k++) {
                int at = first + k;
                double scale = 1 / (sums[0][at] + sums[1][at] + sums[2][at] + sums[3][at]);
                for (double[] quarter : sums) {
                    quarter[at] *= scale;
                }
            }
            boxes /= 2;
            for (double[] quarter : sums) {
                for (int k = 0; k < boxes; k++) {
                    quarter[first + k] = quarter[first + 2 * k] + quarter[first + 2 * k + 1];
                }
            }
        }
        return changed;
    }
}
