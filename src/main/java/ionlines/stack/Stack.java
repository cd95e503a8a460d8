package ionlines.stack;

import ionlines.linalg.Matrices;
import ionlines.model.Flag;
import ionlines.text.Words;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A sum of injections. They are dealt into groups, whose scatter shows the errors that the spectra's noise does not
 * explain: changing intensities, and the chance in the decay of few ions. Not thread-safe.
 */
public final class Stack {
    /** The scatter of so many gives an error to a fifth. */
    static final int GROUPS = 16;
    /** Lines more than 100 dB under the strongest bin could be the errors of interpolation and rounding. */
    private static final double DYNAMIC_RANGE = 1e-10;
    /** If more of the injections barely showed their lines, about as many were passed over by chance. */
    private static final double MAX_FAINT_SHARE = 0.2;

    /**
     * The sums of one slice.
     *
     * @param power by group and cell, summed over the segments
     * @param segments by group
     */
    record Slice(float[][] power, double[] segments) {}

    final StackGrid grid;
    final List<Slice> slices = new ArrayList<>();
    final SliceTimes times = new SliceTimes();
    /** For each cell, the injections in which a spur or an excluded range hid it. */
    final float[] hidden;

    final Map<Rejection, Long> rejected = new EnumMap<>(Rejection.class);
    final Set<Flag> flags = EnumSet.noneOf(Flag.class);
    /** Eight bytes an injection, by which one that is in two parts is noticed. */
    long[] fingerprints = new long[0];

    Shifts shifts = Shifts.NONE;
    /** Zero if the injections are not aligned. */
    long referenceId;
    /** The injections whose lines barely showed. */
    long faint;

    long lostSamples;
    long blankedSamples;

    /** The sum of the motions that were taken out of the injections. */
    double driftsHz;

    Optional<Instant> time = Optional.empty();

    /** The sum, the sum of squares and the extremes of the injections' shifts, in cells. */
    record Shifts(double sum, double squares, double least, double most) {
        static final Shifts NONE = new Shifts(0, 0, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY);

        /** Adds {@code count} others, each moved further by {@code offset}. */
        Shifts plus(Shifts other, int count, double offset) {
            return new Shifts(
                    sum + other.sum + count * offset,
                    squares + other.squares + offset * (2 * other.sum + count * offset),
                    Math.min(least, other.least + offset),
                    Math.max(most, other.most + offset));
        }
    }

    Stack(StackGrid grid) {
        this.grid = grid;
        hidden = new float[grid.cells()];
    }

    /** Returns the most memory that stacking takes, with the pilots or a part to be merged, and with the analysis. */
    public static long bytes(StackGrid grid, long segments) {
        return 3L * GROUPS * Float.BYTES * grid.cells() * (StackGrid.sliceOf(segments) + 1);
    }

    public StackGrid grid() {
        return grid;
    }

    public int injections() {
        return fingerprints.length;
    }

    boolean aligned() {
        return referenceId != 0;
    }

    public long passedOver() {
        return rejected.values().stream().mapToLong(Long::longValue).sum();
    }

    /** Tells whether the lines barely show in single injections, so that chance has chosen which were summed. */
    boolean isFaint() {
        return (double) faint > MAX_FAINT_SHARE * injections();
    }

    /** Returns a few sentences on what was summed and what was not. */
    public String summary() {
        double mean = shifts.sum() / injections();
        double scatterHz = Math.sqrt(Math.max(0, shifts.squares() / injections() - mean * mean)) * grid.binHz() / 2;
        StringBuilder text = new StringBuilder("Summed " + injections() + " of " + (injections() + passedOver())
                + " injections on bins of " + Words.number(grid.binHz(), 4) + " Hz");
        if (injections() > 0) {
            text.append(aligned() ? ", moved by " + Words.number(scatterHz, 3) + " Hz rms" : ", without aligning them");
        }
        text.append('.');
        if (passedOver() > 0) {
            text.append(rejected.entrySet().stream()
                    .map(reason -> reason.getValue() + " " + reason.getKey().description())
                    .collect(Collectors.joining("; ", " Passed over: ", ".")));
        }
        if (isFaint()) {
            text.append(" The lines barely show in single injections, so the powers are too high;"
                    + " stack.max-shift = 0 sums all injections as they are.");
        }
        return text.toString();
    }

    void reject(Rejection reason, long count) {
        if (count > 0) {
            rejected.merge(reason, count, Long::sum);
        }
    }

    Slice slice(int index) {
        while (slices.size() <= index) {
            slices.add(new Slice(new float[GROUPS][grid.cells()], new double[GROUPS]));
        }
        return slices.get(index);
    }

    void add(Injection injection, double shiftCells, boolean[] hiddenCells) {
        Interpolation back = new Interpolation(grid, shiftCells);
        // By its samples and not by its turn, so that it has the same group in a part as in a single pass.
        int group = new SplittableRandom(injection.hash).nextInt(GROUPS);
        for (int index = 0; index < injection.slices.size(); index++) {
            back.add(injection.slices.get(index), slice(index).power()[group]);
            slice(index).segments()[group] += injection.times.segments[index];
        }
        for (int cell = 0; cell < hidden.length; cell++) {
            long source = Math.round(cell + shiftCells * grid.lever(cell));
            hidden[cell] += source >= 0 && source < hidden.length && hiddenCells[(int) source] ? 1 : 0;
        }
        times.add(injection.times);
        shifts = shifts.plus(new Shifts(0, 0, 0, 0), 1, shiftCells);
        note(new long[] {injection.fingerprint()}, injection.flags, injection.time);
        lostSamples += injection.lostSamples;
        blankedSamples += injection.blankedSamples;
        driftsHz += injection.driftHz;
    }

    /** Adds a stack on the same grid, whose lines lie higher by {@code offsetCells}. */
    void add(Stack other, double offsetCells) {
        Interpolation back = new Interpolation(grid, offsetCells);
        for (int index = 0; index < other.slices.size(); index++) {
            for (int group = 0; group < GROUPS; group++) {
                back.add(other.slice(index).power()[group], slice(index).power()[group]);
            }
            Matrices.addScaled(slice(index).segments(), 1, other.slice(index).segments());
        }
        back.add(other.hidden, hidden);
        times.add(other.times);
        shifts = shifts.plus(other.shifts, other.injections(), offsetCells);
        note(other.fingerprints, other.flags, other.time);
        other.rejected.forEach(this::reject);
        faint += other.faint;
        lostSamples += other.lostSamples;
        blankedSamples += other.blankedSamples;
        driftsHz += other.driftsHz;
    }

    private void note(long[] prints, Set<Flag> more, Optional<Instant> start) {
        fingerprints = Arrays.copyOf(fingerprints, fingerprints.length + prints.length);
        System.arraycopy(prints, 0, fingerprints, fingerprints.length - prints.length, prints.length);
        flags.addAll(more);
        time = Stream.concat(time.stream(), start.stream()).min(Instant::compareTo);
    }

    /** Returns a stack without injections, in which those of this one count as empty. */
    Stack asEmpty() {
        Stack empty = new Stack(grid);
        rejected.forEach(empty::reject);
        empty.reject(Rejection.EMPTY, injections());
        return empty;
    }

    /** Returns the mean spectrum of all segments, on cells. */
    double[] mean() {
        double[] mean = new double[grid.cells()];
        double share = 1 / times.total();
        for (Slice slice : slices) {
            for (float[] group : slice.power()) {
                for (int cell = 0; cell < mean.length; cell++) {
                    mean[cell] += share * group[cell];
                }
            }
        }
        return mean;
    }

    /** Returns every other cell, made positive. */
    static double[] onBins(double[] cells) {
        double[] bins = new double[cells.length / 2];
        Arrays.setAll(bins, k -> cells[2 * k]);
        return positive(bins);
    }

    static double[] positive(double[] bins) {
        double least = DYNAMIC_RANGE * Matrices.max(bins);
        Arrays.setAll(bins, k -> Math.max(0, bins[k]) + least);
        return bins;
    }
}
