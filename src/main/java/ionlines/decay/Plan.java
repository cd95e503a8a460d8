package ionlines.decay;

import ionlines.decay.TransientFinder.Range;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * How a search goes about its work.
 *
 * @param zero where the record has the frequency zero, in cycles per sample
 */
record Plan(
        List<Range> ranges,
        double falseAlarms,
        boolean refine,
        UnaryOperator<IntStream> windowOrder,
        double zero,
        Set<Belief> beliefs) {
    /** A strong line this far outside a range still has to be known. */
    private static final double MARGIN_BINS = 48;

    /** What is known of the lines beforehand. */
    enum Belief {
        NO_SINGLE_IONS,
        NO_OVERTONES,
        /** A decay is then unlikely, and a small drift is to be allowed for. */
        ALL_SINGLE_IONS
    }

    boolean seeksIons() {
        return refine && !beliefs.contains(Belief.NO_SINGLE_IONS);
    }

    boolean seeksOvertones() {
        return seeksIons() && !beliefs.contains(Belief.NO_OVERTONES);
    }

    boolean expectsIons() {
        return beliefs.contains(Belief.ALL_SINGLE_IONS);
    }

    Plan believing(Belief belief) {
        Set<Belief> more = EnumSet.of(belief);
        more.addAll(beliefs);
        return new Plan(ranges, falseAlarms, refine, windowOrder, zero, more);
    }

    Plan withZeroAt(double cycles) {
        return new Plan(ranges, falseAlarms, refine, windowOrder, cycles, beliefs);
    }

    double zeroBin(int length) {
        return zero * length;
    }

    double span() {
        return ranges.stream().mapToDouble(range -> range.high() - range.low()).sum();
    }

    /** The spectrum repeats. */
    boolean covers(double cycles) {
        return ranges.stream().anyMatch(range -> cycles - Math.floor(cycles - range.low()) < range.high());
    }

    Plan allowing(double share) {
        return new Plan(ranges, share * falseAlarms, refine, windowOrder, zero, beliefs);
    }

    /** Returns the plan for the ranges that lie within all these bins of a record. */
    Plan near(List<Reach> reaches, int length) {
        Reach all = reaches.stream().reduce(Reach::and).orElseThrow();
        List<Range> parts = new ArrayList<>();
        for (Range range : ranges) {
            double low = Math.max(range.low(), all.low() / length);
            double high = Math.min(range.high(), all.high() / length);
            if (low < high) {
                parts.add(new Range(low, high));
            }
        }
        return new Plan(parts, falseAlarms, refine, windowOrder, zero, beliefs);
    }

    List<Reach> withMargins(int length, boolean real) {
        List<Reach> reaches = new ArrayList<>();
        for (Range range : ranges) {
            double width = (range.high() - range.low()) * length;
            Reach reach = new Reach(range.low() * length, range.high() * length)
                    .widened(Math.max(0, Math.min(MARGIN_BINS, (length - width) / 2)));
            reaches.add(real ? new Reach(Math.max(0, reach.low()), Math.min(length / 2.0, reach.high())) : reach);
        }
        return reaches;
    }
}
