package ionlines.analysis;

import ionlines.model.StreamInfo;

/**
 * Other settings of the same mode, for an analysis that is under way.
 *
 * @param stream may differ from the present one in its centre and its bandwidth
 * @param inForce runs just before the first result that they give is handed over
 */
public record Change(AnalysisSettings settings, StreamInfo stream, Pace pace, Runnable inForce) {
    /** Nobody minds waiting this long. */
    private static final double PATIENCE_S = 10;

    /** Tells whether a frame that lacks so many source samples is finished first. One of a mistaken length is not. */
    boolean waitsFor(long samples) {
        return samples <= Math.max(settings.inputSamples(1), (long) (PATIENCE_S * stream.sampleRateHz()));
    }
}
