package ionlines.stack;

import ionlines.linalg.Matrices;
import ionlines.model.Flag;
import java.time.Instant;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * A stack that is saved, to be added to others, as named arrays. Their meaning is in docs/formats.md.
 *
 * @param share which of the files it holds
 * @param origin empty for a part of an earlier release
 */
public record StackPart(Stack stack, Share share, Optional<Origin> origin) {
    /** The first array, which holds the format's version and tells a part from a recording. */
    public static final String VERSION_ARRAY = "ionlines_stack";

    private static final long VERSION = 1;
    private static final List<Rejection> REASONS = List.of(Rejection.values());
    /** The flags that a summed injection can have, in the order of their bits. */
    private static final List<Flag> FLAGS = List.of(Flag.SIMULATED, Flag.FAILED, Flag.UNMARKED, Flag.GAP);

    /**
     * One of several even shares of a list of files.
     *
     * @param number from 1 to {@code count}
     * @param listId follows from the files' names
     */
    public record Share(int number, int count, long listId) {
        public static final Share WHOLE = new Share(1, 1, 0);

        public <T> List<T> of(List<T> all) {
            return all.subList(
                    (int) ((long) all.size() * (number - 1) / count), (int) ((long) all.size() * number / count));
        }
    }

    /** Returns arrays of long, double or float, of up to three dimensions. */
    public Map<String, Object> arrays() {
        StackGrid grid = stack.grid;
        int slices = stack.slices.size();
        Stack.Shifts shifts = stack.shifts;
        long flags = IntStream.range(0, FLAGS.size())
                .map(bit -> stack.flags.contains(FLAGS.get(bit)) ? 1 << bit : 0)
                .sum();
        double meanShift = shifts.sum() / Math.max(1, stack.injections());
        Map<String, Object> arrays = new LinkedHashMap<>();
        arrays.put(VERSION_ARRAY, new long[] {VERSION});
        arrays.put("power", stack.slices.stream().map(Stack.Slice::power).toArray(float[][][]::new));
        arrays.put("segments", stack.slices.stream().map(Stack.Slice::segments).toArray(double[][]::new));
        arrays.put(
                "frequency_hz",
                IntStream.range(0, grid.cells())
                        .mapToDouble(cell -> grid.hertz((cell + meanShift * grid.lever(cell)) / 2))
                        .toArray());
        arrays.put(
                "time_s",
                IntStream.range(0, slices)
                        .mapToDouble(slice -> stack.times.meanHops(slice) * grid.hopS())
                        .toArray());
        arrays.put("grid", new double[] {grid.firstHz(), grid.binHz(), grid.hopS(), grid.zeroHz()});
        arrays.put("hops", new double[][] {stack.times.segments, stack.times.hops, stack.times.squaredHops});
        arrays.put("shifts", new double[] {shifts.sum(), shifts.squares(), shifts.least(), shifts.most()});
        arrays.put("hidden", stack.hidden);
        arrays.put("injections", stack.fingerprints);
        arrays.put(
                "passed_over",
                REASONS.stream()
                        .mapToLong(reason -> stack.rejected.getOrDefault(reason, 0L))
                        .toArray());
        arrays.put("counts", new long[] {stack.lostSamples, stack.blankedSamples, stack.faint, flags});
        arrays.put(
                "start",
                stack.time
                        .map(time -> new long[] {time.getEpochSecond(), time.getNano()})
                        .orElse(new long[0]));
        arrays.put("part", new long[] {share.number(), share.count(), share.listId(), stack.referenceId});
        arrays.put("drift", new double[] {stack.driftsHz});
        origin.ifPresent(known -> {
            arrays.put("samples_id", new long[] {known.samplesId()});
            arrays.put(
                    "settings",
                    String.join("\n", known.settings())
                            .codePoints()
                            .asLongStream()
                            .toArray());
        });
        return arrays;
    }

    /** Undoes {@link #arrays}. Throws IllegalArgumentException with words that can follow the file's name. */
    public static StackPart of(Map<String, Object> arrays) {
        long version = longs(arrays, VERSION_ARRAY, 1)[0];
        if (version != VERSION) {
            throw new IllegalArgumentException("is a part of version " + version + ", and this release reads version "
                    + VERSION + "; merge it with the release that saved it");
        }
        double[] grid = array(arrays, "grid", double[].class);
        float[] hidden = array(arrays, "hidden", float[].class);
        check(grid.length == 4 && Double.isFinite(grid[0] + grid[1] + grid[2]) && grid[1] > 0 && grid[2] > 0, "grid");
        check(hidden.length >= 2 * StackGrid.MIN_BINS && hidden.length % 2 == 0, "hidden");
        Stack stack = new Stack(new StackGrid(grid[0], grid[1], hidden.length / 2, grid[2], grid[3]));
        System.arraycopy(hidden, 0, stack.hidden, 0, hidden.length);
        stack.fingerprints = array(arrays, "injections", long[].class);
        readSums(arrays, stack);
        double[] shifts = array(arrays, "shifts", double[].class);
        check(shifts.length == 4, "shifts");
        stack.shifts = new Stack.Shifts(shifts[0], shifts[1], shifts[2], shifts[3]);
        double mean = shifts[0] / stack.injections();
        check(stack.injections() == 0 || (shifts[2] - 1 < mean && mean < shifts[3] + 1), "shifts");
        long[] rejected = longs(arrays, "passed_over", REASONS.size());
        IntStream.range(0, rejected.length).forEach(i -> stack.reject(REASONS.get(i), rejected[i]));
        long[] counts = longs(arrays, "counts", 4);
        stack.lostSamples = counts[0];
        stack.blankedSamples = counts[1];
        stack.faint = counts[2];
        IntStream.range(0, FLAGS.size()).forEach(bit -> FLAGS.get(bit).addIf((counts[3] >> bit & 1) > 0, stack.flags));
        long[] start = array(arrays, "start", long[].class);
        check(
                start.length == 0 || (start.length == 2 && Math.abs(start[0] + 1e-9 * (double) start[1]) < 1e11),
                "start");
        stack.time = start.length == 0 ? Optional.empty() : Optional.of(Instant.ofEpochSecond(start[0], start[1]));
        long[] part = longs(arrays, "part", 4);
        check(part[0] >= 1 && part[0] <= part[1] && part[1] <= Integer.MAX_VALUE, "part");
        stack.referenceId = part[3];
        // Earlier releases did not write it.
        double[] drift = arrays.containsKey("drift") ? array(arrays, "drift", double[].class) : new double[1];
        check(drift.length == 1 && drift[0] >= 0 && Double.isFinite(drift[0]), "drift");
        stack.driftsHz = drift[0];
        return new StackPart(stack, new Share((int) part[0], (int) part[1], part[2]), originIn(arrays));
    }

    private static Optional<Origin> originIn(Map<String, Object> arrays) {
        if (!arrays.containsKey("samples_id")) {
            return Optional.empty();
        }
        StringBuilder text = new StringBuilder();
        for (long letter : array(arrays, "settings", long[].class)) {
            check(letter >= 0 && letter <= Character.MAX_CODE_POINT, "settings");
            text.appendCodePoint((int) letter);
        }
        return Optional.of(new Origin(
                longs(arrays, "samples_id", 1)[0], text.toString().lines().toList()));
    }

    private static void readSums(Map<String, Object> arrays, Stack stack) {
        float[][][] power = array(arrays, "power", float[][][].class);
        double[][] segments = array(arrays, "segments", double[][].class);
        double[][] hops = array(arrays, "hops", double[][].class);
        check(power.length <= StackGrid.MAX_SLICES && power.length == segments.length, "power");
        check(hops.length == 3 && hops[0].length == StackGrid.MAX_SLICES, "hops");
        System.arraycopy(hops[0], 0, stack.times.segments, 0, hops[0].length);
        System.arraycopy(hops[1], 0, stack.times.hops, 0, hops[0].length);
        System.arraycopy(hops[2], 0, stack.times.squaredHops, 0, hops[0].length);
        for (int slice = 0; slice < power.length; slice++) {
            check(power[slice].length == Stack.GROUPS && power[slice][0].length == stack.grid.cells(), "power");
            double sum = Arrays.stream(segments[slice]).sum();
            check(segments[slice].length == Stack.GROUPS && sum == hops[0][slice], "segments");
            check(hops[1][slice] >= sum / 2 && Double.isFinite(hops[2][slice]), "hops");
            stack.slices.add(new Stack.Slice(power[slice], segments[slice]));
        }
        check(
                stack.injections() == 0
                        ? power.length == 0
                        : Arrays.stream(stack.mean()).allMatch(Double::isFinite) && Matrices.max(stack.mean()) > 0,
                "power");
    }

    private static long[] longs(Map<String, Object> arrays, String name, int length) {
        long[] values = array(arrays, name, long[].class);
        check(values.length == length, name);
        return values;
    }

    private static <T> T array(Map<String, Object> arrays, String name, Class<T> type) {
        Object array = arrays.getOrDefault(name, "");
        check(type.isInstance(array), name);
        return type.cast(array);
    }

    private static void check(boolean holds, String name) {
        if (!holds) {
            throw new IllegalArgumentException(
                    "its array " + name + " is missing or is not as stack --save writes it; make this part again");
        }
    }
}
