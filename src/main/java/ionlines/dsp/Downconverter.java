package ionlines.dsp;

import ionlines.kernels.KernelChoice;
import ionlines.kernels.Kernels;
import ionlines.kernels.Outlet;
import java.util.ArrayList;
import java.util.List;

/**
 * Mixes a frequency to zero and decimates by any whole factor.
 *
 * <p>The middle {@link #USABLE_FRACTION} of the output band is flat to 0.01 dB, and aliases into it are 80 dB down. The
 * output is the same to the bit however the input is cut. Output {@code m} belongs to the moment of input {@code m *
 * factor}; outputs whose filter would reach past the start, the end or a gap are left out. Nothing is allocated after
 * construction. Not thread-safe.
 */
public final class Downconverter {
    public static final double USABLE_FRACTION = 0.8;
    /** A prime factor p takes a filter of 28 p taps. */
    public static final int MAX_FACTOR = 1 << 20;

    /** Takes output samples. The arrays are valid only during the call. */
    public interface Receiver {
        void accept(float[] re, float[] im, int count, long firstIndex);
    }

    /** A stage's design; {@code inputStep} is the decimation of the stages before it. */
    private record Filter(float[] taps, int factor, int inputStep) {
        DecimatorStage stage(Kernels kernels, Outlet scratch) {
            return factor == 2 ? new HalfBandStage(kernels, taps, scratch) : new FirStage(kernels, taps, factor);
        }
    }

    private final Mixer mixer;
    private final int factor;
    private final DecimatorStage[] reStages;
    private final DecimatorStage[] imStages;
    private final long delay;
    private final float[] workRe = new float[Mixer.RUN + Kernels.SLACK];
    private final float[] workIm = new float[Mixer.RUN + Kernels.SLACK];
    private final Outlet outRe = new Outlet().inRow(workRe, 0);
    private final Outlet outIm = new Outlet().inRow(workIm, 0);
    private long expectedIndex = -1;
    private long startIndex;
    private long outputIndex;

    /**
     * Designs the filters.
     *
     * @param frequencyHz the input frequency that comes out at zero
     * @param complex false scales by √2, so that a real tone keeps its power although its mirror image is dropped
     */
    public Downconverter(double sampleRateHz, double frequencyHz, int factor, boolean complex) {
        this(KernelChoice.BEST, sampleRateHz, frequencyHz, factor, complex);
    }

    Downconverter(Kernels kernels, double sampleRateHz, double frequencyHz, int factor, boolean complex) {
        if (factor < 1 || factor > MAX_FACTOR) {
            throw new IllegalArgumentException("factor " + factor + " is not within 1.." + MAX_FACTOR);
        }
        if (!(sampleRateHz > 0) || !Double.isFinite(sampleRateHz) || !Double.isFinite(frequencyHz)) {
            throw new IllegalArgumentException("sampleRateHz must be positive, and it and frequencyHz finite");
        }
        this.factor = factor;
        mixer = new Mixer(kernels, frequencyHz, sampleRateHz, complex);
        List<Filter> filters = filters(factor);
        Outlet scratch = new Outlet().inRow(new float[Mixer.RUN / 2 + Kernels.SLACK], 0);
        reStages =
                filters.stream().map(filter -> filter.stage(kernels, scratch)).toArray(DecimatorStage[]::new);
        imStages =
                filters.stream().map(filter -> filter.stage(kernels, scratch)).toArray(DecimatorStage[]::new);
        delay = delay(filters);
    }

    /** One stage per prime factor. Rising order puts the cheap half-bands where the rate is highest. */
    private static List<Filter> filters(int factor) {
        List<Filter> filters = new ArrayList<>();
        int done = 1;
        for (int prime = 2; done < factor; prime++) {
            for (; factor / done % prime == 0; done *= prime) {
                filters.add(new Filter(LowPass.design(prime, USABLE_FRACTION / 2 * done / factor), prime, done));
            }
        }
        return filters;
    }

    private static long delay(List<Filter> filters) {
        return filters.stream()
                .mapToLong(filter -> (long) (filter.taps().length / 2) * filter.inputStep())
                .sum();
    }

    /** Returns the index of the first output of an unbroken run of input that starts at {@code inputIndex}. */
    public long firstOutputIndex(long inputIndex) {
        return (inputIndex + delay + factor - 1) / factor;
    }

    /** Returns how much input comes before the first output of a stream that starts at index zero. */
    public static long leadCount(int factor) {
        return (delay(filters(factor)) + factor - 1) / factor * factor;
    }

    /** Returns how many outputs an unbroken run of input gives. */
    public static long outputCount(int factor, long inputIndex, long inputCount) {
        long delay = delay(filters(factor));
        long last = Math.floorDiv(inputIndex + inputCount - 1 - delay, factor);
        return Math.max(0, last - Math.floorDiv(inputIndex + delay - 1, factor));
    }

    /** Returns how many inputs, from index zero, give so many outputs. */
    public static long inputCount(int factor, long outputCount) {
        long delay = delay(filters(factor));
        return (Math.floorDiv(delay - 1, factor) + outputCount) * factor + delay + 1;
    }

    /**
     * Converts finite samples. If {@code firstIndex} does not continue the previous call, the filters start afresh.
     *
     * @param im not used for real input
     * @param firstIndex the stream position of {@code re[from]}
     */
    public void process(float[] re, float[] im, int from, int count, long firstIndex, Receiver receiver) {
        if (firstIndex != expectedIndex) {
            restart(firstIndex);
        }
        expectedIndex = firstIndex + count;
        if (factor == 1 && mixer.isIdle() && from == 0 && count > 0) {
            receiver.accept(re, im, count, firstIndex);
            outputIndex += count;
            return;
        }
        int done = (int) Math.min(count, Math.max(0, startIndex - firstIndex));
        while (done < count) {
            long index = firstIndex + done;
            int run = (int) Math.min(count - done, Mixer.RUN - index % Mixer.RUN);
            mixer.mix(re, im, from + done, run, index, inlet(reStages, 0, outRe), inlet(imStages, 0, outIm));
            decimate(reStages, run, outRe);
            int outputs = decimate(imStages, run, outIm);
            if (outputs > 0) {
                receiver.accept(workRe, workIm, outputs, outputIndex);
                outputIndex += outputs;
            }
            done += run;
        }
    }

    private static Outlet inlet(DecimatorStage[] stages, int index, Outlet last) {
        return index < stages.length ? stages[index].inlet() : last;
    }

    private static int decimate(DecimatorStage[] stages, int count, Outlet last) {
        int left = count;
        for (int s = 0; s < stages.length; s++) {
            left = stages[s].process(left, inlet(stages, s + 1, last));
        }
        return left;
    }

    /** Returns the first input that an output rests on. */
    long firstInputIndex(long outputIndex) {
        return outputIndex * factor - delay;
    }

    /** Returns one past the last. */
    long endInputIndex(long outputIndex) {
        return outputIndex * factor + delay + 1;
    }

    /** Makes the next call start afresh. */
    void forget() {
        expectedIndex = -1;
    }

    private void restart(long inputIndex) {
        outputIndex = firstOutputIndex(inputIndex);
        startIndex = firstInputIndex(outputIndex);
        for (int s = 0; s < reStages.length; s++) {
            reStages[s].reset();
            imStages[s].reset();
        }
    }
}
