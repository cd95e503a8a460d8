package ionlines.analysis;

import ionlines.model.StreamInfo;

/**
 * Other settings of the same mode, for an analysis that is under way.
 *
 * @param stream may differ from the present one in its centre and its bandwidth
 * @param inForce runs just before the first result that they give is handed over
 */
public record Change(AnalysisSettings settings, StreamInfo stream, Pace pace, Runnable inForce) {}
