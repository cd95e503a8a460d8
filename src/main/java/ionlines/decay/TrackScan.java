package ionlines.decay;

import ionlines.dsp.Fft;
import ionlines.linalg.Matrices;
import java.util.Arrays;
import java.util.List;

/**
 * Finds the straight track along which a stretch of the spectrum holds most power. The record is cut into a few
 * segments, whose powers are added without their phases, so that one sum serves for all ions that go about that way,
 * whether they jump or are lost. For one thread.
 */
final class TrackScan {
    /** So many bins are looked at, and a track's middle may lie in the inner {@link #CORE_BINS}. */
    static final int BINS = 1024;

    static final int CORE_BINS = 768;

    private static final int SEGMENTS = 8;
    private static final int CELL_BINS = SEGMENTS / 2;
    private static final int CELLS = BINS / CELL_BINS;
    private static final int SEGMENT_SAMPLES = BINS / SEGMENTS;
    private static final int FIRST_CELL = (BINS - CORE_BINS) / 2 / CELL_BINS;
    private static final int CORE_CELLS = CORE_BINS / CELL_BINS;

    private static final int DRIFT_STEP_BINS = 8;
    private static final int MAX_DRIFT_STEPS = 26;

    /** Within a segment the drift is taken as none or as this, up or down, which loses a tenth of the power at most. */
    private static final double SEGMENT_DRIFT_BINS = 144;

    /** A cell counts with what it has over this, so that the segments in which an ion is absent add little noise. */
    private static final float FLOOR_NATS = 2;

    /** There are many drifts, but only one way to stand still. */
    private static final float DRIFT_NATS = 2;

    /** A tone's main lobe covers so many cells on either side, with the wrong drift taken out. */
    private static final int LOBE_CELLS = 3;

    /** Ions that beat, or are lost one after the other, can seem to decay by less than this. */
    private static final double LEAST_DECAY = 1.25;

    private static final double DECAY_STEP = 1.25;

    /** Each takes a drift out of a segment. */
    private static final double[][] STRAIGHTENERS = straighteners();

    /**
     * A track.
     *
     * @param loudBin where it is in the segment that adds most
     * @param fadingNats how much better the power around it dies away as that of a cloud does, than at a stroke
     */
    record Track(Path path, double loudBin, double nats, double fadingNats) {}

    /** Power within so many bins of a path that is passed over with its side lobes, up to so many nats in a segment. */
    record Mask(Path path, int bins, double mostNats) {}

    private static final Fft WHOLE = new Fft(BINS);
    private static final Fft SEGMENT = new Fft(CELLS);

    private final double[] spectrum = new double[2 * CELLS];

    /** By the drift within a segment, the segment, and the rising frequency. */
    private final float[][][] cells = new float[3][SEGMENTS][CELLS];

    private final float[] sums = new float[CORE_CELLS];
    private final float[] shifted = new float[CORE_CELLS];
    private final float[] skirt = new float[CELLS];

    private static double[][] straighteners() {
        double[][] straighteners = new double[3][2 * SEGMENT_SAMPLES];
        for (int d = 0; d < straighteners.length; d++) {
            for (int m = 0; m < SEGMENT_SAMPLES; m++) {
                double t = (m - SEGMENT_SAMPLES / 2.0) / BINS;
                // The second term puts zero frequency in the middle cell.
                double rad = -Math.PI * (d - 1) * SEGMENT_DRIFT_BINS * t * t + Math.PI * m;
                straighteners[d][2 * m] = Math.cos(rad);
                straighteners[d][2 * m + 1] = Math.sin(rad);
            }
        }
        return straighteners;
    }

    /**
     * Returns the best track whose middle lies in a stretch.
     *
     * @param bins up to {@link #BINS} around {@code middleBin}, with a noise power of one
     */
    Track best(double[] bins, int middleBin, Reach within, List<Mask> masks) {
        double[] signal = Patterns.signal(bins, WHOLE, BINS);
        double firstBin = middleBin - BINS / 2.0;
        for (int k = 0; k < SEGMENTS; k++) {
            for (int d = 0; d < cells.length; d++) {
                transform(signal, k, STRAIGHTENERS[d], cells[d][k]);
            }
            Arrays.fill(skirt, FLOOR_NATS);
            for (Mask mask : masks) {
                addSkirt(mask, k, (int) Math.round((mask.path().binAt(time(k)) - firstBin) / CELL_BINS));
            }
            for (float[][] grid : cells) {
                keepExcess(grid[k]);
            }
        }
        int from = (int) Math.max(0, Math.floor((within.low() - firstBin) / CELL_BINS) - FIRST_CELL);
        int to = (int) Math.min(CORE_CELLS, Math.ceil((within.high() - firstBin) / CELL_BINS) + 1 - FIRST_CELL);
        float most = 0;
        int bestCell = 0;
        int bestDrift = 0;
        for (int drift = -MAX_DRIFT_STEPS * DRIFT_STEP_BINS;
                drift <= MAX_DRIFT_STEPS * DRIFT_STEP_BINS;
                drift += DRIFT_STEP_BINS) {
            sumAlong(drift);
            for (int c = from; c < to; c++) {
                if (sums[c] > most) {
                    most = sums[c];
                    bestCell = FIRST_CELL + c;
                    bestDrift = drift;
                }
            }
        }
        Path path = new Path(firstBin + bestCell * CELL_BINS - bestDrift / 2.0, bestDrift);
        return new Track(
                path,
                path.binAt(time(loudest(bestCell, bestDrift))),
                most,
                most > 0 ? fadingNats(bestCell, bestDrift) : 0);
    }

    private static double time(int segment) {
        return (segment + 0.5) / SEGMENTS;
    }

    private static int cellOffset(int drift, int segment) {
        return (int) Math.round(drift * (time(segment) - 0.5) / CELL_BINS);
    }

    private float[][] grid(int drift) {
        return cells[1 + (int) Math.max(-1, Math.min(1, Math.round(drift / SEGMENT_DRIFT_BINS)))];
    }

    private void transform(double[] signal, int k, double[] straightener, float[] power) {
        int from = 2 * k * SEGMENT_SAMPLES;
        for (int m = 0; m < straightener.length; m += 2) {
            spectrum[m] = signal[from + m] * straightener[m] - signal[from + m + 1] * straightener[m + 1];
            spectrum[m + 1] = signal[from + m] * straightener[m + 1] + signal[from + m + 1] * straightener[m];
        }
        Arrays.fill(spectrum, straightener.length, spectrum.length, 0);
        SEGMENT.forward(spectrum);
        double scale = 1.0 / (SEGMENT_SAMPLES * BINS);
        for (int c = 0; c < CELLS; c++) {
            power[c] =
                    (float) (scale * (spectrum[2 * c] * spectrum[2 * c] + spectrum[2 * c + 1] * spectrum[2 * c + 1]));
        }
    }

    private void addSkirt(Mask mask, int k, int cell) {
        int lobe = LOBE_CELLS + mask.bins() / CELL_BINS;
        float top = 0;
        for (float[][] grid : cells) {
            for (int c = Math.max(0, cell - lobe); c <= Math.min(CELLS - 1, cell + lobe); c++) {
                top = Math.max(top, grid[k][c]);
            }
        }
        top = (float) Math.min(top, mask.mostNats());
        int reach = lobe + (int) Math.min(CELLS, 2 * Math.sqrt(top));
        for (int c = Math.max(0, cell - reach); c <= Math.min(CELLS - 1, cell + reach); c++) {
            int beyond = Math.max(1, Math.abs(c - cell) - lobe + 1);
            skirt[c] += top / (beyond * beyond);
        }
    }

    private void keepExcess(float[] power) {
        for (int c = 0; c < CELLS; c++) {
            float excess = power[c] - skirt[c];
            power[c] = (excess + Math.abs(excess)) / 2;
        }
    }

    private void sumAlong(int drift) {
        Arrays.fill(sums, drift == 0 ? 0 : -DRIFT_NATS);
        float[][] grid = grid(drift);
        for (int k = 0; k < SEGMENTS; k++) {
            // The compiler uses vectors only for arrays that share their index.
            System.arraycopy(grid[k], FIRST_CELL + cellOffset(drift, k), shifted, 0, CORE_CELLS);
            add(shifted, sums);
        }
    }

    private static void add(float[] from, float[] to) {
        for (int c = 0; c < to.length; c++) {
            to[c] += from[c];
        }
    }

    private double fadingNats(int cell, int drift) {
        double[] sizes = new double[SEGMENTS];
        for (int k = 0; k < SEGMENTS; k++) {
            for (int c = -LOBE_CELLS; c <= LOBE_CELLS; c++) {
                sizes[k] += grid(drift)[k][cell + cellOffset(drift, k) + c];
            }
            sizes[k] = Math.sqrt(sizes[k]);
        }
        // Least squares for a level that ends within some segment, and for each decay.
        double level = 0;
        for (int k = 0; k < SEGMENTS; k++) {
            double sum = Matrices.sum(sizes, 0, k);
            level = Math.max(level, (k == 0 ? 0 : sum * sum / k) + sizes[k] * sizes[k]);
        }
        double most = 0;
        double bestDecay = 0;
        for (double decay = LEAST_DECAY / DECAY_STEP; decay < 2 * SEGMENTS; decay *= DECAY_STEP) {
            double[] envelope = new double[SEGMENTS];
            double step = Math.exp(-decay / SEGMENTS);
            for (int k = 0; k < SEGMENTS; k++) {
                envelope[k] = k == 0 ? 1 : step * envelope[k - 1];
            }
            double explained = Math.pow(Matrices.dot(envelope, sizes), 2) / Matrices.dot(envelope, envelope);
            bestDecay = explained > most ? decay : bestDecay;
            most = Math.max(most, explained);
        }
        return bestDecay >= LEAST_DECAY ? most - level : 0;
    }

    private int loudest(int cell, int drift) {
        float[][] grid = grid(drift);
        int loudest = 0;
        for (int k = 1; k < SEGMENTS && cell > 0; k++) {
            if (grid[k][cell + cellOffset(drift, k)] > grid[loudest][cell + cellOffset(drift, loudest)]) {
                loudest = k;
            }
        }
        return loudest;
    }
}
