package ionlines.stack;

import ionlines.analysis.Failures;
import ionlines.baseline.Floor;
import ionlines.dsp.Periodogram;
import ionlines.kernels.Kernels;
import ionlines.motion.BeamDrift;
import ionlines.text.Throttle;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Holds back the segments of an injection, and passes them on without the motion that its lines share. A long injection is
 * taken in stretches. Each path begins with the end of the stretch before, and is joined to it there. Not thread-safe.
 */
final class Steadier {
    private static final Logger LOG = LoggerFactory.getLogger(Steadier.class);

    /** A stretch has so many samples, within these numbers of segments. They overlap, so every other one measures the path. */
    private static final int STRETCH_SAMPLES = 1 << 21;

    private static final int LEAST_SEGMENTS = 32;
    private static final int MOST_SEGMENTS = 1024;

    /** One in so many segments of a stretch is measured again with the next. */
    private static final int OVERLAP_PART = 4;

    private static final int TURNED_AT_ONCE = 16;

    /** Takes the segments in their order. */
    interface Taker {
        void take(long number, float[] re, float[] im);
    }

    private record Held(long number, float[][] samples) {}

    private final Segmenting segmenting;
    private final StackGrid grid;
    private final StackSettings settings;
    private final Taker taker;
    private final int length;
    private final List<Held> held = new ArrayList<>();
    private final List<Held> overlap = new ArrayList<>();
    private final Deque<float[][]> spare = new ArrayDeque<>();
    private final StackLines finder = new StackLines();
    private final Throttle failures = new Throttle();

    /** The latest path of this injection, and its mean over the overlap. */
    private Optional<BeamDrift> latest = Optional.empty();

    private double overlapBins;
    private double rangeBins;
    private boolean givenUp;

    Steadier(Segmenting segmenting, StackSettings settings, Taker taker) {
        this.segmenting = segmenting;
        this.settings = settings;
        this.taker = taker;
        grid = segmenting.grid();
        length = segmenting.length();
    }

    private static int capacity(int length) {
        return Math.max(LEAST_SEGMENTS, Math.min(MOST_SEGMENTS, STRETCH_SAMPLES / length));
    }

    /** Returns the most memory that it takes: the segments, and a frame of half of them with its aligned copy. */
    static long bytes(int length, long segments) {
        return 5L * Float.BYTES * length * Math.min(segments, capacity(length));
    }

    void add(long number, float[] re, float[] im) {
        // A path has a node at every moment, so it must not span a long gap.
        if (!held.isEmpty() && number - held.get(0).number() >= capacity(length)) {
            passOn();
        }
        float[][] samples = spare.isEmpty() ? new float[2][length + Kernels.SLACK] : spare.pop();
        System.arraycopy(re, 0, samples[0], 0, length);
        System.arraycopy(im, 0, samples[1], 0, length);
        held.add(new Held(number, samples));
    }

    /** Leaves the rest of an injection as it is, because it is several, whose lines share no path. */
    void giveUp() {
        givenUp = true;
    }

    /** Passes on the rest of an injection, and returns by how many hertz its lines moved at most within a stretch. */
    double finish() {
        passOn();
        overlap.forEach(segment -> spare.push(segment.samples()));
        overlap.clear();
        latest = Optional.empty();
        overlapBins = 0;
        double rangeHz = rangeBins * grid.binHz();
        rangeBins = 0;
        givenUp = false;
        return rangeHz;
    }

    private void passOn() {
        if (held.isEmpty()) {
            return;
        }
        List<Held> before = overlap.stream()
                .filter(segment -> held.get(0).number() - segment.number() < capacity(length))
                .toList();
        List<Held> even =
                held.stream().filter(segment -> segment.number() % 2 == 0).toList();
        long zero = (before.isEmpty() ? held : before).get(0).number();
        Periodogram frame = new Periodogram(length, Math.max(1, before.size() + even.size()), StackGrid.WINDOW);
        Optional<BeamDrift> found = Optional.empty();
        if (!givenUp && !even.isEmpty()) {
            Stream.concat(before.stream(), even.stream()).forEach(segment -> put(segment, zero, frame));
            found = drift(latest.map(drift -> drift.withoutSpurs(frame)).orElse(frame));
        }
        latest = found.map(drift -> latest.map(drift::after).orElse(drift))
                .map(drift -> drift.plus(overlapBins - (before.isEmpty() ? 0 : drift.meanBins(starts(before, zero)))))
                .or(() -> latest.map(drift -> drift.heldAt(overlapBins)));
        latest.ifPresentOrElse(drift -> turn(drift, zero), () -> held.forEach(this::pass));

        overlap.forEach(segment -> spare.push(segment.samples()));
        overlap.clear();
        overlap.addAll(even.subList(even.size() - even.size() / OVERLAP_PART, even.size()));
        if (found.isPresent() && !overlap.isEmpty()) {
            overlapBins = latest.orElseThrow().meanBins(starts(overlap, zero));
        }
        held.removeAll(overlap);
        held.forEach(segment -> spare.push(segment.samples()));
        held.clear();
    }

    private static double[] starts(List<Held> segments, long zero) {
        return segments.stream()
                .mapToDouble(segment -> (double) (segment.number() - zero) / 2)
                .toArray();
    }

    private void put(Held segment, long zero, Periodogram frame) {
        frame.skipTo((segment.number() - zero) * segmenting.hop());
        frame.add(segment.samples()[0], segment.samples()[1], 0, length);
    }

    private void pass(Held segment) {
        taker.take(segment.number(), segment.samples()[0], segment.samples()[1]);
    }

    /** An injection whose path cannot be measured is summed as it is, and its lines are judged in the sum. */
    private Optional<BeamDrift> drift(Periodogram frame) {
        int first = length / 2 + segmenting.firstBin();
        Floor.Maker floors = settings.floors(grid);
        return Failures.attempt(
                () -> BeamDrift.in(
                        frame,
                        settings.search(grid, first),
                        (segments, search) -> finder.find(segments, search, floors),
                        first + grid.bin(0)),
                cause -> {
                    if (failures.allows()) {
                        LOG.warn(
                                "An injection is summed with its drift, since measuring that failed: {}.",
                                Failures.describe(cause));
                    }
                    return Optional.empty();
                });
    }

    private void turn(BeamDrift drift, long zero) {
        rangeBins = Math.max(rangeBins, drift.rangeBins());
        float[][] samples = new float[2][length + Kernels.SLACK];
        for (int from = 0; from < held.size(); from += TURNED_AT_ONCE) {
            List<Held> some = held.subList(from, Math.min(held.size(), from + TURNED_AT_ONCE));
            Periodogram frame = new Periodogram(length, some.size(), StackGrid.WINDOW);
            some.forEach(segment -> put(segment, zero, frame));
            ionlines.dsp.Segments steady = drift.steadied(frame);
            for (int i = 0; i < some.size(); i++) {
                if (drift.covers(steady.start(i))) {
                    steady.samples(i, samples);
                    taker.take(some.get(i).number(), samples[0], samples[1]);
                }
            }
        }
    }
}
