package ionlines.comb;

import ionlines.linalg.Medians;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/** The noise power of a transform, from medians. Cells widen with frequency, as pickups' noise falls with it. */
final class NoiseCells {
    private static final int CELLS = 64;
    private static final int POINTS = 255;

    private final int bins;
    private final double[] powers = new double[CELLS];

    NoiseCells(int bins, IntToDoubleFunction power) {
        this.bins = bins;
        double[] sample = new double[POINTS];
        for (int cell = 0; cell < CELLS; cell++) {
            double from = edge(cell);
            double step = (edge(cell + 1) - from) / POINTS;
            Arrays.setAll(sample, i -> power.applyAsDouble((int) (from + i * step)));
            powers[cell] = Medians.of(sample, 0, POINTS) / Math.log(2);
        }
    }

    private double edge(int cell) {
        return 1 + (bins - 2) * Math.pow((double) cell / CELLS, 2);
    }

    double at(int bin) {
        return powers[(int) Math.min(CELLS - 1, CELLS * Math.sqrt((double) bin / bins))];
    }
}
