package ionlines.injections;

import ionlines.model.Band;
import ionlines.model.StreamInfo;
import java.util.List;
import java.util.stream.IntStream;

/**
 * How a stream's injections are looked for.
 *
 * @param centerHz the absolute frequency that the mixer shifts to zero
 * @param span where the beam's lines may be
 * @param excluded ranges that hold none
 * @param length of a segment, in samples after decimation
 * @param hop from one segment's start to the next
 */
public record InjectionSearch(
        Kind kind, double centerHz, int decimation, Band span, List<Band> excluded, int length, long hop) {
    /** A mere suspicion must cost little, so it looks at one short segment in so many seconds, without decimation. */
    private static final double GLANCE_S = 0.005;

    private static final int GLANCE_LENGTH = 1024;

    /** What begins an injection. */
    public enum Kind {
        KICKER,
        BEAM,
        /** Only the source's own triggers do. Without any, the beam's arrivals are counted, to warn of them. */
        SUSPECTED
    }

    /** Takes the length that would suit the stream as it comes. */
    public static InjectionSearch suspected(StreamInfo stream, int suitedLength, List<Band> excluded) {
        int length = Math.min(GLANCE_LENGTH, suitedLength);
        long hop = Math.max(length / 2, length < suitedLength ? (long) (GLANCE_S * stream.sampleRateHz()) : 0);
        return new InjectionSearch(Kind.SUSPECTED, stream.centerHz(), 1, stream.span(), excluded, length, hop);
    }

    /** Tells whether it gives the stream triggers. */
    public boolean marks() {
        return kind != Kind.SUSPECTED;
    }

    /** Returns the places of the watched bins, by rising frequency, in a spectrum that begins at zero frequency. */
    int[] places(StreamInfo stream) {
        double binHz = stream.sampleRateHz() / decimation / length;
        return IntStream.range(-length / 2, length / 2)
                .filter(k -> span.contains(centerHz + k * binHz) && !Band.anyContains(excluded, centerHz + k * binHz))
                .map(k -> Math.floorMod(k, length))
                .toArray();
    }
}
