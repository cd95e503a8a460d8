package ionlines.baseline;

import java.util.Arrays;

/** Finds where an instrument's anti-alias filter falls away, for recordings that do not state their bandwidth. */
public final class Skirts {
    private static final int CELLS = 64;
    /** A skirt ends at least 5 dB under the floor. */
    private static final double DEPTH = 0.3;
    /** A skirt falls by more than 1 dB in two cells; a resonator's tail does not. */
    private static final double STEEP = 0.8;

    /** The median of so many bins is good to 6% even without averaging. */
    private static final int ENOUGH_BINS = 512;

    private Skirts() {}

    /** Returns the bins to leave out at the lower end, or the upper end, of a whole spectrum. */
    public static int widthBins(double[] power, boolean upper) {
        int cells = Math.min(CELLS, power.length / 2);
        double[] level = new double[cells];
        for (int c = 0; c < cells; c++) {
            int cell = upper ? cells - 1 - c : c;
            level[c] = typical(power, edge(cell, cells, power.length), edge(cell + 1, cells, power.length));
        }
        double[] inner = Arrays.copyOfRange(level, cells / 4, cells - cells / 4);
        Arrays.sort(inner);
        // Judged against the floor nearby too: one side of a tilted spectrum is low without being a skirt.
        double floor = Math.min(inner[inner.length / 4], Medians.of(level, cells / 8, cells / 4 + 1));
        if (level[0] > DEPTH * floor) {
            return 0;
        }
        int knee = 1;
        while (knee < cells / 3
                && level[knee] < STEEP * Math.max(floor * DEPTH, Medians.of(level, knee + 1, knee + 4))) {
            knee++;
        }
        return edge(knee + 1, cells, power.length);
    }

    private static double typical(double[] power, int from, int to) {
        int step = Math.max(1, (to - from) / ENOUGH_BINS);
        double[] sample = new double[(to - from) / step];
        for (int i = 0; i < sample.length; i++) {
            sample[i] = power[from + i * step];
        }
        return Medians.ranked(sample, sample.length, sample.length / 2);
    }

    private static int edge(int cell, int cells, int bins) {
        return (int) ((long) cell * bins / cells);
    }
}
