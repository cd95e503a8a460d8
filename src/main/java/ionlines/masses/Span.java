package ionlines.masses;

import java.util.List;

/** The places from the lowest line to the highest. */
record Span(double low, double high) {
    /** Resonators that are relatively further apart than this have bands of their own. */
    private static final double MAX_GAP = 0.03;
    /** A few close lines say nothing about the band that was searched. */
    private static final double MIN_WIDTH = 1e-4;

    /** Takes at least one line, by rising frequency. */
    static Span of(List<KeptLine> lines) {
        return new Span(lines.get(0).place(), lines.get(lines.size() - 1).place());
    }

    boolean isNear(Span other) {
        return low < other.high + MAX_GAP && other.low < high + MAX_GAP;
    }

    Span with(Span other) {
        return new Span(Math.min(low, other.low), Math.max(high, other.high));
    }

    double width() {
        return high - low + MIN_WIDTH;
    }
}
