package ionlines.dsp;

import ionlines.kernels.KernelChoice;
import ionlines.kernels.Kernels;
import ionlines.kernels.ScalarKernels;
import ionlines.linalg.Matrices;
import java.util.Arrays;

/**
 * The segments of one frame: their averaged, windowed periodogram and their unwindowed DFT bins.
 *
 * <p>Bins are numbered by rising frequency, with zero frequency at {@code length / 2}. Power is scaled so that the bins
 * sum to the mean of |v|². For powers of two, adding samples allocates nothing. Not thread-safe.
 */
public final class Periodogram {
    public static final int MIN_LENGTH = 16;

    /** Powers are summed in single precision over so many segments. */
    private static final int BATCH = 64;

    /** If a batch's highest sum leaves this range, single precision has lost bins that matter. */
    private static final float LEAST_SAFE = 1e-20f;

    private static final float MOST_SAFE = 1e37f;
    private static final float[] UNWINDOWED = {1};

    private final Kernels kernels;
    private final int length;
    private final Window window;
    private final SegmentBins bins;
    private final float[] inRe;
    private final float[] inIm;
    private final float[] batchSum;
    private final double[] powerSum;
    private final double tapersSquared;
    private final float[] binWeights;

    /** Only for windows that are no short convolution of the bins, and so need a transform of their own. */
    private final float[] taper;

    private final float[][] tapered;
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
        this(kernels, length, emptyBins(kernels, length, maxAverages), window);
    }

    private static SegmentBins emptyBins(Kernels kernels, int length, int maxAverages) {
        if (length < MIN_LENGTH || maxAverages < 1) {
            throw new IllegalArgumentException(length + " x " + maxAverages + " samples are too few for a spectrum");
        }
        return new SegmentBins(kernels, length, maxAverages);
    }

    private Periodogram(Kernels kernels, int length, SegmentBins bins, Window window) {
        this.kernels = kernels;
        this.length = length;
        this.window = window;
        this.bins = bins;
        expected = bins.capacity();
        earlySums = new double[3][expected < 4 ? 0 : length];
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
        long room = (long) (bins.capacity() - averages) * length - filled + length - 1;
        if (count > room) {
            throw new IllegalArgumentException(count + " more samples do not fit into a frame of " + length + " x "
                    + bins.capacity() + " that holds " + averages + " segments; clear it first, or make it larger");
        }
        int at = from;
        while (at < from + count) {
            int run = Math.min(from + count - at, length - filled);
            position += run;
            if (run == length) {
                finishSegment(re, im, at);
            } else {
                System.arraycopy(re, at, inRe, filled, run);
                System.arraycopy(im, at, inIm, filled, run);
                filled = (filled + run) % length;
                if (filled == 0) {
                    finishSegment(inRe, inIm, 0);
                }
            }
            at += run;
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
        bins.clear();
        clearSums(bins.capacity());
    }

    private void clearSums(int segments) {
        expected = segments;
        averages = 0;
        summed = 0;
        filled = 0;
        Arrays.fill(batchSum, 0);
        Arrays.fill(powerSum, 0);
    }

    private void finishSegment(float[] re, float[] im, int from) {
        bins.add(re, im, from, position - length);
        if (taper.length > 0) {
            addTapered(re, im, from);
        }
        addNext();
    }

    private void addNext() {
        if (taper.length == 0) {
            kernels.addPower(bins.re(averages), bins.im(averages), SegmentBins.WRAP, length, binWeights, batchSum);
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

    SegmentBins bins() {
        return bins;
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

    Periodogram band(int firstBin, int count) {
        Periodogram band = new Periodogram(kernels, count, averages, window);
        band.bins.copy(bins, firstBin);
        band.sumAgain();
        return band;
    }

    Periodogram part(int[] segments) {
        Periodogram part = new Periodogram(kernels, length, new SegmentBins(bins, segments), window);
        part.sumAgain();
        return part;
    }

    /** Must follow any change of the bins. */
    void sumAgain() {
        int count = bins.count();
        clearSums(count);
        while (averages < count) {
            if (taper.length > 0) {
                float[][] samples = bins.samples(averages);
                addTapered(samples[0], samples[1], 0);
            }
            addNext();
        }
    }

    private void addTapered(float[] re, float[] im, int from) {
        for (int i = 0; i < length; i++) {
            tapered[0][i] = re[from + i] * taper[i];
            tapered[1][i] = im[from + i] * taper[i];
        }
        bins.transform().forward(tapered[0], tapered[1], 0, tapered[2], tapered[3], 0);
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
                addInDoubles(bins.re(s), bins.im(s), SegmentBins.WRAP, binWeights);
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
        bins.centred(firstBin, rows);
        return rows;
    }
}
