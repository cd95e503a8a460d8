package ionlines.stack;

import ionlines.model.Band;

/**
 * How a stream is cut into segments.
 *
 * @param zeroHz the frequency that is zero in complex samples; not a number for real ones
 * @param centerHz the absolute frequency that the mixer shifts to zero
 * @param span the frequencies that all filters pass unharmed
 * @param length of a segment, in samples after decimation
 */
public record Segmenting(
        double sampleRateHz,
        double zeroHz,
        double centerHz,
        int decimation,
        Band span,
        int length,
        boolean cutPulses,
        boolean followDrift) {
    /** Segments of 8 to 16 ms show a half-life of 10 ms, and bins of about 100 Hz suit an isochronous ring's lines. */
    private static final double LEAST_SEGMENT_S = 0.008;
    /** A long injection is a cooled beam's, whose narrow lines want longer segments. */
    private static final int MOST_SEGMENTS = 1024;
    /** A decay needs some points. */
    private static final int LEAST_SEGMENTS = 8;
    /** With fewer bins, there is little floor beside the lines. */
    private static final int USUAL_BINS = 128;

    private static final int MIN_LENGTH = 32;
    /** Keeps a stack of a second under 100 MB. */
    private static final int MAX_LENGTH = 1 << 15;

    /** Chooses a length for a rate and an injection's samples, both after decimation. Zero samples are unknown. */
    public static int suitedLength(double rateHz, long samples) {
        double wanted = Math.max(USUAL_BINS, Math.max(LEAST_SEGMENT_S * rateHz, (double) samples / MOST_SEGMENTS));
        long length = 2 * Long.highestOneBit((long) Math.ceil(Math.min(wanted, MAX_LENGTH)) - 1);
        return (int) Math.max(
                MIN_LENGTH, samples == 0 ? length : Math.min(length, Long.highestOneBit(samples / LEAST_SEGMENTS)));
    }

    /** Returns the memory in which an injection of so many segments waits for its drift to be measured. */
    public long heldBytes(long segments) {
        return Steadier.bytes(length, segments);
    }

    public Segmenting followingDrift() {
        return new Segmenting(sampleRateHz, zeroHz, centerHz, decimation, span, length, cutPulses, true);
    }

    int hop() {
        return length / 2;
    }

    private double binHz() {
        return sampleRateHz / decimation / length;
    }

    /** Returns the grid's first bin, counted from the centre. */
    int firstBin() {
        return (int) Math.max(-hop(), Math.ceil((span.lowHz() - centerHz) / binHz() - 1e-6));
    }

    public StackGrid grid() {
        int end = (int) Math.min(hop(), Math.floor((span.highHz() - centerHz) / binHz() + 1e-6));
        return new StackGrid(
                centerHz + firstBin() * binHz(), binHz(), end - firstBin(), hop() / (length * binHz()), zeroHz);
    }
}
