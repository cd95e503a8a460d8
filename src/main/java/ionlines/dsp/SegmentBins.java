package ionlines.dsp;

import ionlines.kernels.Kernels;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;

/** The unwindowed DFT bins of each segment of a frame, when it began, and how high its samples stood. */
final class SegmentBins {
    /** A segment's bins are continued this far on either side, for the longest window's convolution. */
    static final int WRAP = 4;

    /** Each segment lies on pages of its own. The processor can wait for about so many of them at once. */
    private static final int TILE_SEGMENTS = 16;

    private static final int PAGE_FLOATS = 1024;

    private final Kernels kernels;
    private final int length;
    private final SegmentTransform transform;
    private final float[][] re;
    private final float[][] im;
    /** For each segment in turn, the highest power of a sample and the sum of all. */
    private final float[] peaksAndEnergies;
    /** In samples from the frame's start. */
    private final long[] starts;

    private int count;

    @SuppressWarnings("UnusedVariable") // It keeps the compiler from dropping the reads.
    private int fetched;

    SegmentBins(Kernels kernels, int length, int capacity) {
        this.kernels = kernels;
        this.length = length;
        transform = SegmentTransform.of(kernels, length);
        // Planes that lie a power of two pages apart would push each other out of the processor's table of pages.
        int floats = length + 2 * WRAP + (length >= 8 * PAGE_FLOATS ? PAGE_FLOATS : 0);
        re = new float[capacity][floats];
        im = new float[capacity][floats];
        peaksAndEnergies = new float[2 * capacity];
        starts = new long[capacity];
    }

    /** Shares some of another frame's segments, without a copy. */
    SegmentBins(SegmentBins whole, int[] segments) {
        kernels = whole.kernels;
        length = whole.length;
        transform = whole.transform;
        count = segments.length;
        re = new float[count][];
        im = new float[count][];
        peaksAndEnergies = new float[2 * count];
        starts = new long[count];
        for (int s = 0; s < count; s++) {
            re[s] = whole.re[segments[s]];
            im[s] = whole.im[segments[s]];
            System.arraycopy(whole.peaksAndEnergies, 2 * segments[s], peaksAndEnergies, 2 * s, 2);
            starts[s] = whole.starts[segments[s]];
        }
    }

    int count() {
        return count;
    }

    int capacity() {
        return starts.length;
    }

    SegmentTransform transform() {
        return transform;
    }

    void clear() {
        count = 0;
    }

    void add(float[] samplesRe, float[] samplesIm, int from, long start) {
        starts[count] = start;
        renew(count++, samplesRe, samplesIm, from);
    }

    /** Does as {@link #replace}, and also notes how high the samples stand. */
    void renew(int segment, float[] samplesRe, float[] samplesIm, int from) {
        kernels.peakAndEnergy(samplesRe, samplesIm, from, length, peaksAndEnergies, 2 * segment);
        replace(segment, samplesRe, samplesIm, from);
    }

    /** Gives a segment other samples. The frame must then be summed again. */
    void replace(int segment, float[] samplesRe, float[] samplesIm, int from) {
        transform.forward(samplesRe, samplesIm, from, re[segment], im[segment], WRAP);
        wrap(segment);
    }

    private void wrap(int segment) {
        for (int k = 0; k < WRAP; k++) {
            re[segment][k] = re[segment][length + k];
            im[segment][k] = im[segment][length + k];
            re[segment][length + WRAP + k] = re[segment][WRAP + k];
            im[segment][length + WRAP + k] = im[segment][WRAP + k];
        }
    }

    /** Takes out the segments of the given, rising numbers. The others move up. The frame must then be summed again. */
    void drop(int[] segments) {
        int kept = 0;
        for (int s = 0; s < count; s++) {
            if (Arrays.binarySearch(segments, s) < 0) {
                Collections.swap(Arrays.asList(re), kept, s);
                Collections.swap(Arrays.asList(im), kept, s);
                starts[kept] = starts[s];
                System.arraycopy(peaksAndEnergies, 2 * s, peaksAndEnergies, 2 * kept++, 2);
            }
        }
        count = kept;
    }

    /** Becomes a copy of as many of a wider frame's bins as it has. */
    void copy(SegmentBins wide, int firstBin) {
        float scale = (float) length / wide.length;
        for (count = 0; count < wide.count; count++) {
            for (int k = 0; k < length; k++) {
                re[count][place(k)] = scale * wide.re[count][wide.place(firstBin + k)];
                im[count][place(k)] = scale * wide.im[count][wide.place(firstBin + k)];
            }
            wrap(count);
            starts[count] = Math.round(wide.start(count) * length);
        }
    }

    /** See {@link Segments#filtered}. The frame must then be summed again. */
    void filter(Consumer<double[]> filter) {
        double[] values = new double[length];
        for (int s = 0; s < count; s++) {
            for (float[] plane : List.of(re[s], im[s])) {
                Arrays.setAll(values, k -> plane[place(k)]);
                filter.accept(values);
                for (int k = 0; k < length; k++) {
                    plane[place(k)] = (float) values[k];
                }
            }
            wrap(s);
        }
    }

    /** Returns it in segments from the frame's start. */
    double start(int segment) {
        return (double) starts[segment] / length;
    }

    double peakPower(int segment) {
        return peaksAndEnergies[2 * segment];
    }

    double meanPower(int segment) {
        return peaksAndEnergies[2 * segment + 1] / (double) length;
    }

    float[] re(int segment) {
        return re[segment];
    }

    float[] im(int segment) {
        return im[segment];
    }

    /** Returns where a segment's planes hold a bin, counted by rising frequency. */
    int place(int bin) {
        return WRAP + Math.floorMod(bin - length / 2, length);
    }

    /** Returns a segment's samples, as a real and an imaginary plane. */
    float[][] samples(int segment) {
        float[][] samples = new float[2][length];
        samples(segment, samples);
        return samples;
    }

    void samples(int segment, float[][] samples) {
        // With its parts swapped, the forward transform runs backwards.
        transform.forward(im[segment], re[segment], WRAP, samples[1], samples[0], 0);
        float scale = 1f / length;
        for (float[] plane : samples) {
            for (int n = 0; n < length; n++) {
                plane[n] *= scale;
            }
        }
    }

    /** Brings two places of each plane into the cache. In so short a loop, the processor waits for many at once. */
    void fetch(int one, int other) {
        int bits = 0;
        for (int s = 0; s < count; s++) {
            bits |= Float.floatToRawIntBits(re[s][one] + re[s][other] + im[s][one] + im[s][other]);
        }
        fetched = bits;
    }

    /** See {@link Periodogram#centredBins}. */
    void centred(int firstBin, double[][] rows) {
        int bins = rows.length;
        double[] cos = new double[bins];
        double[] sin = new double[bins];
        int[] places = new int[bins];
        for (int row = 0; row < bins; row++) {
            int signedBin = firstBin + row - length / 2;
            double scale = ((signedBin & 1) == 0 ? 1.0 : -1.0) / length;
            cos[row] = scale * Math.cos(Math.PI * signedBin / length);
            sin[row] = -scale * Math.sin(Math.PI * signedBin / length);
            places[row] = place(firstBin + row);
        }
        for (int first = 0; first < count; first += TILE_SEGMENTS) {
            for (int row = 0; row < bins; row++) {
                gather(places[row], first, Math.min(count, first + TILE_SEGMENTS), cos[row], sin[row], rows[row]);
            }
        }
    }

    private void gather(int at, int first, int end, double cos, double sin, double[] pairs) {
        for (int s = first; s < end; s++) {
            double x = re[s][at];
            double y = im[s][at];
            pairs[2 * s] = x * cos - y * sin;
            pairs[2 * s + 1] = x * sin + y * cos;
        }
    }
}
