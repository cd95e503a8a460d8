package ionlines.station;

import ionlines.model.SampleSource;

/** How a source's ring is laid out. */
record RingSize(int blocks, int blockSamples) {
    private static final int MAX_BLOCK_SAMPLES = 16384;
    private static final int MIN_BLOCK_SAMPLES = 16;
    /** A block is filled before it is passed on, so its length is a delay. */
    private static final double MAX_BLOCK_S = 0.02;

    private static final int MIN_BLOCKS = 16;
    private static final long MAX_SAMPLES = 1 << 24;

    static RingSize of(SampleSource source, double bufferS) {
        double rateHz = source.info().sampleRateHz();
        boolean waits = !source.live() && source.info().samples().isPresent();
        int blockSamples = waits
                ? MAX_BLOCK_SAMPLES
                : (int) Math.max(MIN_BLOCK_SAMPLES, Math.min(MAX_BLOCK_SAMPLES, rateHz * MAX_BLOCK_S));
        double samples = source.live() ? Math.min(MAX_SAMPLES, rateHz * bufferS) : 0;
        return new RingSize((int) Math.max(MIN_BLOCKS, Math.ceil(samples / blockSamples)), blockSamples);
    }

    long bytes() {
        return 8L * blocks * blockSamples;
    }
}
