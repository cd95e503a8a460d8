package ionlines.dsp;

import ionlines.kernels.Kernels;
import ionlines.kernels.Outlet;
import ionlines.kernels.Phasors;
import ionlines.kernels.Planes;

/**
 * The transform for powers of two, in a form that needs no shuffles within a vector. The samples are 16 interleaved
 * series, which are transformed side by side. One transposition then lets the transform across them run side by side too.
 */
final class Stockham implements SegmentTransform {
    /** The widest vector, in floats. */
    private static final int SERIES = 16;

    private final Kernels kernels;
    private final int length;
    private final int rows;
    private final float[][] alongSeries;
    private final float[][] acrossSeries;
    private final Phasors phasors;
    private final Planes input = new Planes();
    private final Planes output = new Planes();
    private final Planes spare;
    private final Outlet turnedRe = new Outlet();
    private final Outlet turnedIm = new Outlet();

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
                phasors.cos[row * SERIES + series] = (float) re;
                phasors.sin[row * SERIES + series] = (float) im;
                double next = re * stepRe - im * stepIm;
                im = re * stepIm + im * stepRe;
                re = next;
            }
        }
        spare = new Planes().of(new float[length], new float[length], 0);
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
    public void forward(float[] re, float[] im, int from, float[] outRe, float[] outIm, int to) {
        input.of(re, im, from);
        output.of(outRe, outIm, to);
        // The passes go back and forth between the output and the spare planes, so as to end in the output.
        Planes last = input;
        int run = SERIES;
        for (int pass = 0; pass < alongSeries.length; pass++, run *= 4) {
            Planes next = (alongSeries.length - pass) % 2 == 1 ? output : spare;
            kernels.radix4(last, length, run, alongSeries[pass], next);
            last = next;
        }
        if (run < length) {
            kernels.radix2(output, length, phasors, spare);
        } else {
            kernels.mix(outRe, outIm, to, length, phasors, turnedRe.inRow(spare.re, 0), turnedIm.inRow(spare.im, 0));
        }
        kernels.transpose(spare.re, 0, rows, outRe, to);
        kernels.transpose(spare.im, 0, rows, outIm, to);
        kernels.radix4(output, length, rows, acrossSeries[0], spare);
        kernels.radix4(spare, length, 4 * rows, acrossSeries[1], output);
    }
}
