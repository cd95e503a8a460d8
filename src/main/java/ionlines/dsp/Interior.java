package ionlines.dsp;

/**
 * The decimated samples that rest on one run of input alone. They need nothing from before it, so one thread can work
 * them out ahead of the thread that converts the stream, which is left with the two ends. No bit of the result changes.
 */
public final class Interior {
    private final float[] re;
    private final float[] im;
    private final Downconverter.Receiver keeper = this::keep;
    private long firstOutput;
    private int count;

    /** Takes the most outputs that a run can give. */
    public Interior(int capacity) {
        re = new float[capacity];
        im = new float[capacity];
    }

    /** Takes a converter that is like the stream's, and is used for nothing else. */
    public void fill(Downconverter twin, float[] inRe, float[] inIm, int length, long firstIndex) {
        firstOutput = twin.firstOutputIndex(firstIndex);
        count = 0;
        twin.forget();
        twin.process(inRe, inIm, 0, length, firstIndex, keeper);
    }

    private void keep(float[] outRe, float[] outIm, int outputs, long firstIndex) {
        System.arraycopy(outRe, 0, re, count, outputs);
        System.arraycopy(outIm, 0, im, count, outputs);
        count += outputs;
    }

    /** Does what {@link Downconverter#process} would do with the run that it was filled from. */
    public void process(
            Downconverter converter,
            float[] inRe,
            float[] inIm,
            int length,
            long firstIndex,
            Downconverter.Receiver receiver) {
        if (count == 0) {
            converter.process(inRe, inIm, 0, length, firstIndex, receiver);
            return;
        }
        int head = (int) Math.max(0, converter.endInputIndex(firstOutput - 1) - firstIndex);
        converter.process(inRe, inIm, 0, head, firstIndex, receiver);
        receiver.accept(re, im, count, firstOutput);
        int tail = (int) (converter.firstInputIndex(firstOutput + count) - firstIndex);
        converter.forget();
        converter.process(inRe, inIm, tail, length - tail, firstIndex + tail, receiver);
    }
}
