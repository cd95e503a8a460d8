package ionlines.analysis;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;

/** Copies of the latest runs of samples, from which a filter that takes over in mid-stream is filled. */
final class RecentSamples {
    /** Takes a run of valid samples. */
    interface Reader {
        void read(float[] re, float[] im, int from, int count, long firstIndex);
    }

    private record Run(float[] re, float[] im, long firstIndex) {
        long endIndex() {
            return firstIndex + re.length;
        }
    }

    private final Deque<Run> runs = new ArrayDeque<>();
    private final long firstIndex;
    private final long reach;

    /** Keeps what comes from {@code firstIndex} on, back to {@code reach} samples before the latest run. */
    RecentSamples(long firstIndex, long reach) {
        this.firstIndex = firstIndex;
        this.reach = reach;
    }

    long firstIndex() {
        return firstIndex;
    }

    void add(float[] re, float[] im, int from, int count, long index) {
        runs.removeIf(run -> run.endIndex() <= index - reach);
        runs.add(
                new Run(Arrays.copyOfRange(re, from, from + count), Arrays.copyOfRange(im, from, from + count), index));
    }

    void replay(long fromIndex, Reader reader) {
        for (Run run : runs) {
            if (run.endIndex() > fromIndex) {
                int skipped = (int) Math.max(0, fromIndex - run.firstIndex());
                reader.read(run.re(), run.im(), skipped, run.re().length - skipped, run.firstIndex() + skipped);
            }
        }
    }
}
