package ionlines.dsp;

import ionlines.linalg.Matrices;
import java.util.Arrays;
import java.util.Collections;

/**
 * The segments of one frame: their averaged, windowed periodogram and their unwindowed DFT bins.
 *
 * <p>Bins are numbered by rising frequency, with zero frequency at {@code length / 2}. Power is scaled so that the bins
 * sum to the mean of |v|². For powers of two, adding samples allocates nothing. Not thread-safe.
 */
public final class Periodogram {
    public static final int MIN_LENGTH = 16;

    /** A segment's bins are continued this far on either side, for the longest window's convolution. */
    private static final int WRAP = 4;

    /** Powers are summed in single precision over so many segments. */
    private static final int BATCH = 16;

    /** If a batch's highest sum leaves this range, single precision has lost bins that matter. */
    private static final float LEAST_SAFE = 1e-20f;

    private static final float MOST_SAFE = 1e37f;
    private static final float[] UNWINDOWED = {1};

    private final Kernels kernels;
    private final int length;
    private final Window window;
    private final SegmentTransform transform;
    private final float[][] binsRe;
    private final float[][] binsIm;
    private final float[] inRe;
    private final float[] inIm;
    private final float[] batchSum;
    private final double[] powerSum;
    private final double tapersSquared;
    private final float[] binWeights;

    /** Only for windows that are no short convolution of the bins, and so need a transform of their own. */
    private final float[] taper;

    private final float[][] tapered;
    /** For each segment in turn, the highest power of a sample and the sum of all. */
    private final float[] peaksAndEnergies;

    /** When each segment began, in samples from the frame's start. */
    private final long[] starts;
    /** The sum of the powers after each of the first three quarters of the expected segments. */
    private final double[][] earlySums;

    private int expected;
    private long position;
    private int averages;
    private int summed;
    private int filled;

    /** Reserves {@code 8 * length * maxAverages} bytes for the bins. */
    public Periodogram(int length, int maxAverages, Window window) {
        this(KernelChoice.BEST, length, maxAverages, window);
    }

    Periodogram(Kernels kernels, int length, int maxAverages, Window window) {
        if (length < MIN_LENGTH || maxAverages < 1) {
            throw new IllegalArgumentException(length + " x " + maxAverages + " samples are too few for a spectrum");
        }
        this.kernels = kernels;
        this.length = length;
        this.window = window;
        transform = SegmentTransform.of(kernels, length);
        binsRe = new float[maxAverages][length + 2 * WRAP];
        binsIm = new float[maxAverages][length + 2 * WRAP];
        peaksAndEnergies = new float[2 * maxAverages];
        starts = new long[maxAverages];
        earlySums = new double[3][maxAverages < 4 ? 0 : length];
        expected = maxAverages;
        inRe = new float[length];
        inIm = new float[length];
        batchSum = new float[length];
        powerSum = new double[length];
        binWeights = window.binWeights();
        taper = new float[binWeights.length == 0 ? length : 0];
        tapered = new float[4][taper.length];
        double squares = 0;
        double[] samples = binWeights.length == 0 ? window.samples(length) : new double[0];
        for (int i = 0; i < taper.length; i++) {
            taper[i] = (float) samples[i];
            squares += samples[i] * samples[i];
        }
        // By Parseval's theorem.
        for (int m = 0; m < binWeights.length; m++) {
            squares += (m == 0 ? 1.0 : 2.0) * length * binWeights[m] * binWeights[m];
        }
        tapersSquared = squares;
    }

    public int length() {
        return length;
    }

    public Window window() {
        return window;
    }

    /** Returns the number of whole segments so far. */
    public int averages() {
        return averages;
    }

    /** Appends samples. Throws IllegalArgumentException if they would complete more segments than the frame takes. */
    public void add(float[] re, float[] im, int from, int count) {
        long room = (long) (binsRe.length - averages) * length - filled + length - 1;
        if (count > room) {
            throw new IllegalArgumentException(count + " more samples do not fit into a frame of " + length + " x "
                    + binsRe.length + " that holds " + averages + " segments; clear it first, or make it larger");
        }
        int at = from;
        while (at < from + count) {
            int run = Math.min(from + count - at, length - filled);
            System.arraycopy(re, at, inRe, filled, run);
            System.arraycopy(im, at, inIm, filled, run);
            at += run;
            filled += run;
            position += run;
            if (filled == length) {
                filled = 0;
                finishSegment();
            }
        }
    }

    /** Drops the samples of the unfinished segment, as after a gap. */
    public void abandonSegment() {
        filled = 0;
    }

    /** Does the same, and goes on at a sample that is counted from the frame's start. */
    public void skipTo(long sample) {
        filled = 0;
        position = sample;
    }

    /** Empties the frame. */
    public void clear() {
        position = 0;
        clearSums(binsRe.length);
    }

    private void clearSums(int segments) {
        expected = segments;
        averages = 0;
        summed = 0;
        filled = 0;
        Arrays.fill(batchSum, 0);
        Arrays.fill(powerSum, 0);
    }

    private void finishSegment() {
        starts[averages] = position - length;
        kernels.peakAndEnergy(inRe, inIm, length, peaksAndEnergies, 2 * averages);
        if (taper.length > 0) {
            addTapered();
        }
        transformInto(averages);
        addNext();
    }

    private void transformInto(int segment) {
        transform.forward(inRe, inIm, binsRe[segment], binsIm[segment], WRAP);
        wrap(binsRe[segment]);
        wrap(binsIm[segment]);
    }

    private void addNext() {
        if (taper.length == 0) {
            kernels.addPower(binsRe[averages], binsIm[averages], WRAP, length, binWeights, batchSum);
        }
        averages++;
        if (taper.length > 0) {
            summed = averages;
        }
        int quarter = (4 * averages + 3) / expected;
        boolean endsQuarter = expected >= 4 && quarter >= 1 && quarter < 4 && averages == quarter * expected / 4;
        if (averages - summed == BATCH || (endsQuarter && summed < averages)) {
            endBatch();
        }
        if (endsQuarter) {
            System.arraycopy(powerSum, 0, earlySums[quarter - 1], 0, length);
        }
    }

    double start(int segment) {
        return (double) starts[segment] / length;
    }

    float[] re(int segment) {
        return binsRe[segment];
    }

    float[] im(int segment) {
        return binsIm[segment];
    }

    /** Returns where a segment's planes hold a bin. */
    int place(int bin) {
        return WRAP + slot(bin);
    }

    double[][] quarters() {
        if (expected != averages) {
            sumAgain();
        }
        double[][] quarters = new double[4][];
        double[] total = power();
        Matrices.scale(total, averages);
        for (int q = 3; q >= 0; q--) {
            double[] before = q == 0 ? new double[length] : inOrder(earlySums[q - 1], 1);
            Matrices.addScaled(total, -1, before);
            int segments = (q + 1) * averages / 4 - q * averages / 4;
            Matrices.scale(total, 1.0 / segments);
            quarters[q] = total;
            total = before;
        }
        return quarters;
    }

    Periodogram band(int firstBin, int bins) {
        Periodogram band = new Periodogram(kernels, bins, averages, window);
        float scale = (float) bins / length;
        for (int s = 0; s < averages; s++) {
            for (int k = 0; k < bins; k++) {
                band.binsRe[s][band.place(k)] = scale * binsRe[s][place(firstBin + k)];
                band.binsIm[s][band.place(k)] = scale * binsIm[s][place(firstBin + k)];
            }
            band.wrap(band.binsRe[s]);
            band.wrap(band.binsIm[s]);
            band.starts[s] = Math.round(start(s) * bins);
        }
        band.averages = averages;
        band.sumAgain();
        return band;
    }

    double peakPower(int segment) {
        return peaksAndEnergies[2 * segment];
    }

    double meanPower(int segment) {
        return peaksAndEnergies[2 * segment + 1] / (double) length;
    }

    /** Returns a segment's samples, as a real and an imaginary plane. The unfinished segment is lost. */
    float[][] samples(int segment) {
        float[][] samples = new float[2][length];
        samples(segment, samples);
        return samples;
    }

    void samples(int segment, float[][] samples) {
        filled = 0;
        float[] re = binsRe[segment];
        float[] im = binsIm[segment];
        float scale = 1f / length;
        for (int k = 0; k < length; k++) {
            inRe[k] = re[WRAP + k] * scale;
            inIm[k] = im[WRAP + k] * scale;
        }
        // With its parts swapped, the forward transform runs backwards.
        transform.forward(inIm, inRe, samples[1], samples[0], 0);
    }

    /** Gives a segment other samples. {@link #sumAgain} must follow. */
    void replace(int segment, float[][] samples, int from) {
        load(samples, from);
        transformInto(segment);
    }

    private void load(float[][] samples, int from) {
        System.arraycopy(samples[0], from, inRe, 0, length);
        System.arraycopy(samples[1], from, inIm, 0, length);
    }

    /** Takes out the segments of the given, rising numbers. The others move up. */
    void drop(int[] segments) {
        int kept = 0;
        for (int s = 0; s < averages; s++) {
            if (Arrays.binarySearch(segments, s) < 0) {
                Collections.swap(Arrays.asList(binsRe), kept, s);
                Collections.swap(Arrays.asList(binsIm), kept, s);
                starts[kept] = starts[s];
                System.arraycopy(peaksAndEnergies, 2 * s, peaksAndEnergies, 2 * kept++, 2);
            }
        }
        averages = kept;
        sumAgain();
    }

    void sumAgain() {
        int count = averages;
        clearSums(count);
        while (averages < count) {
            if (taper.length > 0) {
                load(samples(averages), 0);
                addTapered();
            }
            addNext();
        }
    }

    private void wrap(float[] bins) {
        System.arraycopy(bins, length, bins, 0, WRAP);
        System.arraycopy(bins, WRAP, bins, length + WRAP, WRAP);
    }

    private void addTapered() {
        for (int i = 0; i < length; i++) {
            tapered[0][i] = inRe[i] * taper[i];
            tapered[1][i] = inIm[i] * taper[i];
        }
        transform.forward(tapered[0], tapered[1], tapered[2], tapered[3], 0);
        addInDoubles(tapered[2], tapered[3], 0, UNWINDOWED);
    }

    private void addInDoubles(float[] re, float[] im, int from, float[] weights) {
        for (int k = 0; k < length; k++) {
            double x = ScalarKernels.convolved(re, from + k, weights);
            double y = ScalarKernels.convolved(im, from + k, weights);
            powerSum[k] += x * x + y * y;
        }
    }

    private void endBatch() {
        if (isSafe(batchSum)) {
            for (int k = 0; k < length; k++) {
                powerSum[k] += batchSum[k];
            }
        } else {
            for (int s = summed; s < averages; s++) {
                addInDoubles(binsRe[s], binsIm[s], WRAP, binWeights);
            }
        }
        Arrays.fill(batchSum, 0);
        summed = averages;
    }

    private static boolean isSafe(float[] sums) {
        double total = 0;
        for (float sum : sums) {
            total += sum;
        }
        return total > LEAST_SAFE * sums.length && total < MOST_SAFE;
    }

    private int slot(int bin) {
        return Math.floorMod(bin - length / 2, length);
    }

    /** Returns the averaged, windowed power of each bin. */
    public double[] power() {
        if (summed < averages) {
            endBatch();
        }
        return inOrder(powerSum, averages);
    }

    private double[] inOrder(double[] sums, int segments) {
        double[] power = new double[length];
        int zero = length / 2;
        System.arraycopy(sums, length - zero, power, 0, zero);
        System.arraycopy(sums, 0, power, zero, length - zero);
        Matrices.scale(power, 1 / (tapersSquared * length * segments));
        return power;
    }

    /**
     * Returns unwindowed bins, with phases referred to the middle of the segment. A tone of amplitude a at bin position
     * f then adds a·sin(π(f - k)) / (N sin(π(f - k) / N)) to bin k: the factor is real.
     *
     * @param firstBin may lie outside the spectrum, which repeats
     * @return one row per bin, holding the real and imaginary part of each segment in turn
     */
    public double[][] centredBins(int firstBin, int count) {
        double[][] rows = Matrices.zeros(count, 2 * averages);
        // Segment by segment, since each lies on a page of its own.
        for (int row = 0; row < count; ) {
            int at = slot(firstBin + row);
            int run = Math.min(count - row, length - at);
            for (int s = 0; s < averages; s++) {
                gather(s, WRAP + at, rows, row, run);
            }
            row += run;
        }
        for (int row = 0; row < count; row++) {
            centre(rows[row], firstBin + row - length / 2);
        }
        return rows;
    }

    private void gather(int segment, int at, double[][] rows, int firstRow, int count) {
        float[] re = binsRe[segment];
        float[] im = binsIm[segment];
        for (int i = 0; i < count; i++) {
            double[] row = rows[firstRow + i];
            row[2 * segment] = re[at + i];
            row[2 * segment + 1] = im[at + i];
        }
    }

    private void centre(double[] pairs, int signedBin) {
        double scale = ((signedBin & 1) == 0 ? 1.0 : -1.0) / length;
        double cos = scale * Math.cos(Math.PI * signedBin / length);
        double sin = -scale * Math.sin(Math.PI * signedBin / length);
        for (int i = 0; i < pairs.length; i += 2) {
            double re = pairs[i];
            pairs[i] = re * cos - pairs[i + 1] * sin;
            pairs[i + 1] = re * sin + pairs[i + 1] * cos;
        }
    }
}
