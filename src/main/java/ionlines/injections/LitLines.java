package ionlines.injections;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The lines of a window of spectra, and the edges at which they come or go together. Not thread-safe. */
final class LitLines {
    /** An edge is looked for at so many places in each window. */
    static final int STRIDE = 8;

    private static final int MAX_LINES = 48;

    /** How many spectra are compared across an edge. The ring may be empty for only a few. */
    private static final int[] SCALES = {2, 3, 4, 6, 12};

    /** The mean of a window's noise reaches this many times the floor in one bin of a million. */
    private static final double LIT_RATIO = 2.2;

    /** The beam is away if its lines keep less than this share of their power, each by its votes. */
    private static final double MOST_LEFT = 1 / 3.0;

    /** No edge is worth a thought with less. */
    private static final double LEAST_NATS = 6;

    /** What each line gains by chance. */
    private static final double LINE_NATS = 1;

    /**
     * The beam's arrival or its dump.
     *
     * @param spectrum the first or the last that holds the beam, counted as in a {@link LineCourse}
     * @param lone whether it may be that of a single ion
     */
    record Edge(int spectrum, double nats, boolean lone) {}

    private final LineCourse[] lines = new LineCourse[MAX_LINES + 1];
    private int count;

    LitLines() {
        Arrays.setAll(lines, i -> new LineCourse());
    }

    /** Finds the strongest lines of the window's mean, and follows them through the spectra {@code from} to {@code to}. */
    void find(double[] mean, double[] floor, float[][] spectra, int from, int to) {
        count = 0;
        for (int k = 0; k < mean.length; k++) {
            LineCourse line = lines[count];
            line.firstBin = k;
            line.excess = 0;
            line.squares = 0;
            for (; k < mean.length && mean[k] > LIT_RATIO * floor[k] && floor[k] > 0; k++) {
                line.excess += mean[k] / floor[k] - 1;
                line.squares += Math.pow(mean[k] / floor[k] - 1, 2);
            }
            line.bins = k - line.firstBin;
            for (int i = count; line.bins > 0 && i > 0 && lines[i - 1].excess < line.excess; i--) {
                lines[i] = lines[i - 1];
                lines[i - 1] = line;
            }
            count = Math.min(MAX_LINES, count + (line.bins > 0 ? 1 : 0));
        }
        for (int i = 0; i < count; i++) {
            LineCourse line = lines[i];
            for (int t = from; t < to; t++) {
                line.powers[t] = 0;
                for (int k = line.firstBin; k < line.firstBin + line.bins; k++) {
                    line.powers[t] += spectra[t][k] / floor[k];
                }
            }
            line.measure(from, to);
        }
    }

    /** Returns the likeliest edge near the window's start if {@code inward} is 1, or near its end if that is -1, unless it is too weak. */
    @Nullable
    Edge edge(int inward) {
        int border = LineCourse.MARGIN + (inward > 0 ? 0 : LineCourse.WINDOW);
        Edge best = null;
        for (int first = border - STRIDE / 2; first < border + STRIDE / 2; first++) {
            for (int spectra : SCALES) {
                double nats = isAway(first, inward, spectra) ? nats(first, inward, spectra) : 0;
                if (nats > (best == null ? LEAST_NATS : best.nats())) {
                    best = placed(first, inward, spectra, nats);
                }
            }
        }
        return best;
    }

    /** The spectrum just outside an edge may hold a part of the beam, and is passed over. */
    private static double outside(LineCourse line, int first, int inward, int spectra) {
        return line.mean(first - 2 * inward, -inward, spectra);
    }

    /** A line that the window shows, but not this end of it, has less of a say. */
    private static double weight(LineCourse line, double level) {
        return line.votes * (1 - line.bins / level);
    }

    private boolean isAway(int first, int inward, int spectra) {
        double balance = 0;
        for (int i = 0; i < count; i++) {
            LineCourse line = lines[i];
            double level = line.level(first, inward, spectra);
            double left = (outside(line, first, inward, spectra) - line.bins) / (level - line.bins + 1e-9);
            balance += weight(line, level) * (MOST_LEFT - Math.max(0, Math.min(1, left)));
        }
        return balance > 0;
    }

    private double nats(int first, int inward, int spectra) {
        double nats = 0;
        for (int i = 0; i < count; i++) {
            LineCourse line = lines[i];
            nats += line.nats(
                            line.level(first, inward, spectra),
                            outside(line, first, inward, spectra),
                            spectra,
                            inward > 0)
                    - LINE_NATS;
        }
        return nats;
    }

    /** Moves the edge to where the lines reach half of their amplitude. */
    private Edge placed(int first, int inward, int spectra, double nats) {
        int place = first;
        double most = Double.NEGATIVE_INFINITY;
        double sum = 0;
        for (int step = Math.max(spectra, LineCourse.LEVEL_SPECTRA) / 2 + 1; step >= -spectra / 2 - 1; step--) {
            for (int i = 0; i < count; i++) {
                LineCourse line = lines[i];
                double level = line.level(first, inward, spectra);
                double low = Math.sqrt(Math.max(line.bins, outside(line, first, inward, spectra)));
                double share = (Math.sqrt(line.mean(first + step * inward, 1, 1)) - low) / (Math.sqrt(level) - low);
                sum += Math.sqrt(level) > low
                        ? Math.log(level / (low * low)) * (Math.max(0, Math.min(1, share)) - 0.5)
                        : 0;
            }
            place = sum > most ? first + step * inward : place;
            most = sum > most ? sum : most;
        }
        int votes = 0;
        for (int i = 0; i < count; i++) {
            LineCourse line = lines[i];
            double level = line.level(first, inward, spectra);
            if (level > LIT_RATIO * Math.max(line.bins, outside(line, first, inward, spectra))) {
                // Of a line that has all but decayed, a single ion may be left.
                votes += level - line.bins > line.excess / 2 ? line.votes : 1;
            }
        }
        return new Edge(place, nats, votes < 2);
    }
}
