package ionlines.ions;

import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * The share of the candidates that have a line, along mass to charge. A ring stores only a part of the range that its
 * user offers, and outside that part a line meets a candidate by chance alone.
 */
public final class Acceptance {
    /** The share is averaged over so many cells to each side, which is about the acceptance of a narrow ring. */
    private static final int REACH_CELLS = 10;

    private static final double CELL_X = 0.001;
    /** The share of the whole range weighs as much as so many lines. */
    private static final double PRIOR_LINES = 2;
    /** Some candidates are always missing. The limit keeps a short list from forcing its lines on them. */
    static final double MAX_SEEN = 0.7;

    /** Of each cell, the places and the lines. */
    private final NavigableMap<Long, double[]> cells = new TreeMap<>();

    private double places;
    private double lines;

    /** Notes a candidate that could have so many lines, and has so many. */
    public void add(double x, double possible, double seen) {
        double[] cell = cells.computeIfAbsent(Math.round(x / CELL_X), any -> new double[2]);
        cell[0] += possible;
        cell[1] += seen;
        places += possible;
        lines += seen;
    }

    /** Returns the odds that a place has a line, judged without the {@code own} lines of its candidate. */
    public double odds(double x, double own) {
        double share = Math.min(MAX_SEEN, share(x, own));
        return share / (1 - share);
    }

    /** Returns the share here over that of the whole range. */
    double gain(double x) {
        return share(x, 0) * (places + 2) / (lines + 1);
    }

    private double share(double x, double own) {
        long middle = Math.round(x / CELL_X);
        double near = PRIOR_LINES * (places + 2) / (lines + 1);
        double seen = PRIOR_LINES - own;
        for (Map.Entry<Long, double[]> cell :
                cells.subMap(middle - REACH_CELLS, middle + REACH_CELLS).entrySet()) {
            double weight = 1 - Math.abs((double) (cell.getKey() - middle)) / REACH_CELLS;
            near += weight * cell.getValue()[0];
            seen += weight * cell.getValue()[1];
        }
        return seen / near;
    }
}
