package ionlines.fit;

import java.util.Optional;

/** Finds the valleys of a spectrum that are too deep for noise, and so lie between two peaks. */
public final class ValleySearch {
    /** Noise on one peak gains the logarithm of its points and this much more about once in a thousand peaks. */
    private static final double VALLEY_NATS = 5;

    /** Compares the average of a run in a valley with that of an equally long run on its rim. */
    public interface Contrast {
        /** Returns a cheap measure that is positive for a valley, and grows with its significance. */
        double depth(double rim, double bottom);

        /** Returns the evidence that the two have different means. */
        double nats(double rim, double bottom, int points);
    }

    /** The middle of a valley, the average there, and the evidence for it. */
    public record Valley(int point, double level, double nats) {}

    private final double[] sums;
    private final double floor;
    private final Contrast contrast;

    /** Takes the running sums of a spectrum whose floor has been made level. */
    public ValleySearch(double[] sums, double floor, Contrast contrast) {
        this.sums = sums;
        this.floor = floor;
        this.contrast = contrast;
    }

    /** Returns the run, of any length, that lies most significantly under the highest such run on either side. */
    public Optional<Valley> deepest(int from, int to) {
        Valley best = new Valley(0, 0, 0);
        int bestWidth = 0;
        for (int width = 1; 3 * width <= to - from; width *= 2) {
            int step = Math.max(1, width / 2);
            double[] means = new double[(to - from - width) / step + 1];
            double[] highestAbove = new double[means.length + 1];
            highestAbove[means.length] = floor;
            for (int i = means.length - 1; i >= 0; i--) {
                means[i] = (sums[from + i * step + width] - sums[from + i * step]) * (1.0 / width);
                highestAbove[i] = means[i] > highestAbove[i + 1] ? means[i] : highestAbove[i + 1];
            }
            double highestBelow = floor;
            int deepest = 0;
            double depth = 0;
            double deepestRim = floor;
            for (int i = 0; i < means.length; i++) {
                double rim = highestBelow < highestAbove[i + 1] ? highestBelow : highestAbove[i + 1];
                // What lies under the floor is chance.
                double bottom = means[i] > floor ? means[i] : floor;
                if (rim > bottom && contrast.depth(rim, bottom) > depth) {
                    depth = contrast.depth(rim, bottom);
                    deepest = i;
                    deepestRim = rim;
                }
                highestBelow = means[i] > highestBelow ? means[i] : highestBelow;
            }
            double nats = depth > 0 ? contrast.nats(deepestRim, Math.max(floor, means[deepest]), width) : 0;
            if (nats > best.nats()) {
                best = new Valley(from + deepest * step + width / 2, means[deepest], nats);
                bestWidth = width;
            }
        }
        return best.nats() < VALLEY_NATS + Math.log(to - from)
                ? Optional.empty()
                : Optional.of(besidePeak(best, bestWidth));
    }

    /** A long run between two tall peaks may have a low one in its middle, which must not be cut in two. */
    private Valley besidePeak(Valley valley, int runWidth) {
        int first = valley.point() - runWidth / 2;
        Valley best = valley;
        double most = VALLEY_NATS + Math.log(runWidth);
        for (int width = 1; 2 * width <= runWidth; width *= 2) {
            double middle = mean(valley.point() - width / 2, width);
            int lowest = first;
            for (int at = first; at + width <= first + runWidth; at += Math.max(1, width / 2)) {
                lowest = mean(at, width) < mean(lowest, width) ? at : lowest;
            }
            double bottom = Math.max(floor, mean(lowest, width));
            double nats = middle > bottom ? contrast.nats(middle, bottom, width) : 0;
            if (nats > most) {
                most = nats;
                best = new Valley(lowest + width / 2, bottom, valley.nats());
            }
        }
        return best;
    }

    private double mean(int from, int width) {
        return (sums[from + width] - sums[from]) / width;
    }
}
