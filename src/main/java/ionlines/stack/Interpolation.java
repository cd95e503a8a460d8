package ionlines.stack;

import ionlines.kernels.KernelChoice;

/** Moves a spectrum by any fraction of a cell, with a tapered sinc. */
final class Interpolation {
    /** With these taps on each side and this taper, the error is 1e-4 over the lags that Hann's window leaves. */
    static final int REACH_CELLS = 6;

    private static final double TAPER = 8;
    /** A stretch of 100 ppm changes the shift by a three-hundredth of a cell over this many. */
    private static final int BLOCK_CELLS = 32;

    private final int cells;
    private final int[] wholeCells;
    private final float[][] taps;

    /** Cell i of the result is the input at i plus the shift, which is given for the middle of the grid. */
    Interpolation(StackGrid grid, double shiftCells) {
        cells = grid.cells();
        wholeCells = new int[(cells + BLOCK_CELLS - 1) / BLOCK_CELLS];
        taps = new float[wholeCells.length][];
        for (int block = 0; block < taps.length; block++) {
            double shift = shiftCells * grid.lever((block + 0.5) * BLOCK_CELLS);
            wholeCells[block] = (int) Math.floor(shift);
            taps[block] = taps(shift - wholeCells[block]);
        }
    }

    private static float[] taps(double fraction) {
        double[] taps = new double[2 * REACH_CELLS];
        double sum = 0;
        for (int j = 0; j < taps.length; j++) {
            double x = j + 1 - REACH_CELLS - fraction;
            double sinc = x == 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x);
            taps[j] = sinc * Math.exp(TAPER * Math.sqrt(1 - x * x / (REACH_CELLS * REACH_CELLS)));
            sum += taps[j];
        }
        float[] scaled = new float[taps.length];
        for (int j = 0; j < taps.length; j++) {
            scaled[j] = (float) (taps[j] / sum);
        }
        return scaled;
    }

    /** Beyond its ends, the input is taken to stay level. */
    float at(float[] input, int cell) {
        float[] weights = taps[cell / BLOCK_CELLS];
        int from = cell + wholeCells[cell / BLOCK_CELLS] + 1 - REACH_CELLS;
        boolean inside = from >= 0 && from + weights.length <= cells;
        float sum = 0;
        for (int j = 0; j < weights.length; j++) {
            sum += weights[j] * input[inside ? from + j : Math.max(0, Math.min(cells - 1, from + j))];
        }
        return sum;
    }

    void add(float[] input, float[] sum) {
        for (int block = 0; block < taps.length; block++) {
            int first = block * BLOCK_CELLS;
            int from = first + wholeCells[block] + 1 - REACH_CELLS;
            if (from >= 0 && Math.max(first, from + 2 * REACH_CELLS) + BLOCK_CELLS <= cells) {
                KernelChoice.BEST.addFiltered(input, from, taps[block], sum, first, BLOCK_CELLS);
            } else {
                for (int cell = first; cell < Math.min(cells, first + BLOCK_CELLS); cell++) {
                    sum[cell] += at(input, cell);
                }
            }
        }
    }
}
