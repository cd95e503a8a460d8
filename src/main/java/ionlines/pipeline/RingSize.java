package ionlines.pipeline;

import ionlines.model.SampleBlock;
import ionlines.model.SampleSource;

/** How a source's ring is laid out. */
public record RingSize(int blocks, int blockSamples, int channels) {
    private static final int MAX_BLOCK_SAMPLES = 16384;
    private static final int MIN_BLOCK_SAMPLES = 16;
    /** A block is filled before it is passed on, so its length is a delay. */
    private static final double MAX_BLOCK_S = 0.02;

    private static final int MIN_BLOCKS = 16;
    private static final long MAX_SAMPLES = 1 << 24;

    public static RingSize of(SampleSource source, double bufferS) {
        double rateHz = source.info().sampleRateHz();
        int channels = source.info().channels();
        boolean waits = !source.live()
                && (source.info().samples().isPresent() || source.pieces().isPresent());
        int blockSamples = waits
                ? MAX_BLOCK_SAMPLES
                : (int) Math.max(MIN_BLOCK_SAMPLES, Math.min(MAX_BLOCK_SAMPLES, rateHz * MAX_BLOCK_S));
        double samples = source.live() ? Math.min(MAX_SAMPLES * 2.0 / Math.max(2, channels), rateHz * bufferS) : 0;
        return new RingSize((int) Math.max(MIN_BLOCKS, Math.ceil(samples / blockSamples)), blockSamples, channels);
    }

    SampleBlock newBlock() {
        return new SampleBlock(blockSamples, channels);
    }

    public long bytes() {
        return (long) Float.BYTES * Math.max(2, channels) * blocks * blockSamples;
    }
}
