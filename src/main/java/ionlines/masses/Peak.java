package ionlines.masses;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A group of lines from many injections that lie together, of which nothing else is known.
 *
 * @param from the number of its first point
 * @param to that after its last
 * @param width their rms distance from the mean
 */
record Peak(int from, int to, double mean, double width, double count) {
    /** The priors: peaks lie about so far apart, and are about so wide, but no narrower than this. */
    private static final double USUAL_DISTANCE = 3e-4;

    private static final double USUAL_WIDTH = 5e-6;
    private static final double LEAST_WIDTH = 3e-7;
    /** That gap of a Poisson process, in its mean gaps. */
    private static final double MIDDLE_GAP = 1.68;

    private static final int MIN_GAPS = 20;
    private static final double MAX_SPAN = 5e-4;
    /** A peak does not end between points that are closer than this share of its span, which bounds the work. */
    private static final double FINEST_SHARE = 0.01;

    /** Divides weighted points, by rising place, into the Gaussian peaks that explain them best. */
    static List<Peak> of(double[] places, double[] counts) {
        double lone = Math.log(background(places));
        double[] scores = new double[places.length + 1];
        Peak[] last = new Peak[places.length + 1];
        for (int to = 1; to <= places.length; to++) {
            double count = 0;
            double sum = 0;
            double squares = 0;
            double tried = 0;
            scores[to] = Double.NEGATIVE_INFINITY;
            for (int from = to - 1; from >= 0 && places[to - 1] - places[from] < MAX_SPAN; from--) {
                double back = places[to - 1] - places[from];
                count += counts[from];
                sum += counts[from] * back;
                squares += counts[from] * back * back;
                double next = from == 0 ? Double.POSITIVE_INFINITY : places[to - 1] - places[from - 1];
                if (from == to - 1 || next - tried > FINEST_SHARE * (back + USUAL_WIDTH)) {
                    tried = back;
                    double variance = Math.max(0, squares - sum * sum / count) / count;
                    double score = scores[from] + (count == 1 ? lone : score(count, variance));
                    if (score > scores[to]) {
                        scores[to] = score;
                        last[to] = new Peak(from, to, places[to - 1] - sum / count, Math.sqrt(variance), count);
                    }
                }
            }
        }
        List<Peak> peaks = new ArrayList<>();
        for (int to = places.length; to > 0; to = last[to].from()) {
            Peak peak = last[to];
            while (!peaks.isEmpty() && peak.touches(peaks.get(peaks.size() - 1))) {
                peak = peak.with(peaks.remove(peaks.size() - 1));
            }
            peaks.add(peak);
        }
        Collections.reverse(peaks);
        return peaks;
    }

    /** Returns the density of points between the peaks, from the gap that half of the span has or exceeds. */
    private static double background(double[] places) {
        double[] gaps = IntStream.range(1, places.length)
                .mapToDouble(i -> places[i] - places[i - 1])
                .sorted()
                .toArray();
        double rest = Arrays.stream(gaps).sum() / 2;
        int middle = 0;
        while (middle < gaps.length - 1 && rest > gaps[middle]) {
            rest -= gaps[middle++];
        }
        // Among a few points, the gaps are those within the peaks.
        return gaps.length < MIN_GAPS ? 1 / USUAL_DISTANCE : MIDDLE_GAP / Math.max(USUAL_WIDTH, gaps[middle]);
    }

    /** Tells whether no valley lies between the two, as between the pieces of a peak that is not Gaussian. */
    private boolean touches(Peak above) {
        return above.mean - mean < 2 * (width + above.width);
    }

    Peak with(Peak above) {
        double share = above.count / (count + above.count);
        double apart = above.mean - mean;
        double square = (1 - share) * (width * width + share * apart * apart) + share * above.width * above.width;
        return new Peak(from, above.to, mean + share * apart, Math.sqrt(square), count + above.count);
    }

    /** Returns the log-likelihood of a Poisson number of normal points, less the cost of count, mean and width. */
    private static double score(double count, double variance) {
        double square = variance + LEAST_WIDTH * LEAST_WIDTH / count;
        return (count - 1.5) * Math.log(count)
                - count * (1 + variance / square / 2)
                - (count - 1) * Math.log(2 * Math.PI * square) / 2
                - Math.log(USUAL_DISTANCE)
                - 1
                - Math.sqrt(variance) / USUAL_WIDTH;
    }
}
