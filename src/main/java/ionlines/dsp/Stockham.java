package ionlines.dsp;

/**
 * The transform for powers of two, in a form that needs no shuffles within a vector. The samples are 16 interleaved
 * series, which are transformed side by side. One transposition then lets the transform across them run side by side too.
 */
final class Stockham implements SegmentTransform {
    /** The widest vector, in floats. */
    private static final int SERIES = 16;

    /** Rows that are transposed together, few enough to stay in the first cache. */
    private static final int TILE = 256;

    private final Kernels kernels;
    private final int length;
    private final int rows;
    private final float[][] alongSeries;
    private final float[][] acrossSeries;
    private final Phasors phasors;
    private final float[] spareRe;
    private final float[] spareIm;

    Stockham(Kernels kernels, int length) {
        this.kernels = kernels;
        this.length = length;
        rows = length / SERIES;
        alongSeries = twiddles(rows);
        acrossSeries = twiddles(SERIES);
        phasors = new Phasors(length);
        for (int row = 0; row < rows; row++) {
            double stepRe = Math.cos(2 * Math.PI * row / length);
            double stepIm = -Math.sin(2 * Math.PI * row / length);
            double re = 1;
            double im = 0;
            for (int series = 0; series < SERIES; series++) {
                phasors.cos[series * rows + row] = (float) re;
                phasors.sin[series * rows + row] = (float) im;
                double next = re * stepRe - im * stepIm;
                im = re * stepIm + im * stepRe;
                re = next;
            }
        }
        spareRe = new float[length];
        spareIm = new float[length];
    }

    static boolean takes(int length) {
        return length >= SERIES * SERIES && Integer.bitCount(length) == 1;
    }

    /** Returns for each pass of radix four the table that {@link Kernels#radix4} wants. */
    private static float[][] twiddles(int size) {
        float[][] tables = new float[Integer.numberOfTrailingZeros(size) / 2][];
        for (int pass = 0; pass < tables.length; pass++) {
            int left = size >> (2 * pass);
            tables[pass] = new float[left / 4 * 6];
            for (int i = 0; i < tables[pass].length / 2; i++) {
                int steps = i / 3 * (i % 3 + 1);
                tables[pass][2 * i] = (float) Math.cos(2 * Math.PI * steps / left);
                tables[pass][2 * i + 1] = (float) -Math.sin(2 * Math.PI * steps / left);
            }
        }
        return tables;
    }

    @Override
    public void forward(float[] re, float[] im, float[] outRe, float[] outIm, int to) {
        int run = SERIES;
        for (int pass = 0; pass < alongSeries.length; pass++, run *= 4) {
            if (pass % 2 == 0) {
                kernels.radix4(re, im, length, run, alongSeries[pass], spareRe, spareIm, 0);
            } else {
                kernels.radix4(spareRe, spareIm, length, run, alongSeries[pass], re, im, 0);
            }
        }
        boolean inSpare = alongSeries.length % 2 == 1;
        float[] aRe = inSpare ? spareRe : re;
        float[] aIm = inSpare ? spareIm : im;
        float[] bRe = inSpare ? re : spareRe;
        float[] bIm = inSpare ? im : spareIm;
        if (run < length) {
            kernels.radix2(aRe, length);
            kernels.radix2(aIm, length);
        }
        transpose(aRe, bRe);
        transpose(aIm, bIm);
        kernels.mix(bRe, bIm, 0, length, phasors, bRe, bIm);
        kernels.radix4(bRe, bIm, length, rows, acrossSeries[0], aRe, aIm, 0);
        kernels.radix4(aRe, aIm, length, 4 * rows, acrossSeries[1], outRe, outIm, to);
    }

    private void transpose(float[] values, float[] out) {
        int tile = Math.min(TILE, rows);
        for (int row = 0; row < rows; row += tile) {
            for (int series = 0; series < SERIES; series += 4) {
                transposeFour(values, row * SERIES + series, tile, out, series * rows + row, rows);
            }
        }
    }

    private static void transposeFour(float[] values, int from, int count, float[] out, int to, int rows) {
        for (int i = 0; i < count; i++) {
            int at = from + SERIES * i;
            out[to + i] = values[at];
            out[to + rows + i] = values[at + 1];
            out[to + 2 * rows + i] = values[at + 2];
            out[to + 3 * rows + i] = values[at + 3];
        }
    }
}
