package ionlines.stack;

import ionlines.linalg.Medians;
import ionlines.model.Flag;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The spectrogram of one injection, on a {@link StackGrid}. */
public final class Injection {
    /** With more than this share of its segments gone, an injection is not worth the doubt. */
    private static final double MAX_MISSING_SHARE = 0.25;
    /** So many cells give a slice's noise level to about a tenth. */
    private static final int LEVEL_CELLS = 512;

    /** For each slice, the sum of its segments' spectra, in power per bin. */
    final List<float[]> slices = new ArrayList<>();

    final SliceTimes times = new SliceTimes();
    final Set<Flag> flags = EnumSet.noneOf(Flag.class);
    final Optional<Instant> time;
    /** Its first sample in the source, and one past its last. */
    long firstIndex;

    long endIndex;
    /** The segments that it would have, were none missing. */
    long dueSegments;
    /** Those of them that it lacks because it began with zeros. */
    long silentSegments;

    long lostSamples;
    long blankedSamples;

    /** The motion that was taken out of it, from peak to peak. */
    double driftHz;
    /** A hash of its first samples, as saved parts know it. */
    long firstHash;
    /** A hash of samples from all its segments, for recorders may begin every injection alike. */
    long hash;

    Injection(Optional<Instant> time) {
        this.time = time;
    }

    /** Returns a number by which it is known in any part. */
    long fingerprint() {
        return firstHash + time.map(Instant::hashCode).orElse(0);
    }

    boolean damaged() {
        return times.total() + (double) silentSegments == 0
                || times.total() < (1 - MAX_MISSING_SHARE) * (double) (dueSegments - silentSegments)
                || flags.contains(Flag.TRUNCATED)
                || flags.contains(Flag.UNLOCKED);
    }

    /** Returns the mean spectrum of all its segments, on cells. */
    double[] mean() {
        double[] mean = new double[slices.get(0).length];
        double share = 1 / times.total();
        for (float[] slice : slices) {
            for (int cell = 0; cell < mean.length; cell++) {
                mean[cell] += share * slice[cell];
            }
        }
        return mean;
    }

    /** Returns the noise of a slice that has segments, from the median of its cells. */
    double level(int slice) {
        float[] cells = slices.get(slice);
        int count = Math.min(LEVEL_CELLS, cells.length);
        double[] some = new double[count];
        for (int i = 0; i < count; i++) {
            some[i] = cells[(int) ((long) i * cells.length / count)];
        }
        // The median of a sum of n exponentials is close to n - 0.32.
        return Medians.ranked(some, count, count / 2)
                / Math.max(times.segments[slice] / 2, times.segments[slice] - 0.32);
    }
}
