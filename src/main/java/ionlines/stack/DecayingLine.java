package ionlines.stack;

import ionlines.retrieval.AveragedLines.LineShape;
import ionlines.retrieval.FoundLine;
import java.util.Optional;

/**
 * A line whose power falls exponentially.
 *
 * @param shape at the moment of injection
 * @param inSum what the plain sum gave; empty for a line that only the early slices show
 */
record DecayingLine(LineShape shape, double ratePerS, Optional<FoundLine> inSum) {
    /** Tells whether the two lie within so many of their summed standard deviations. */
    boolean isWithin(double sigmas, DecayingLine other) {
        return Math.abs(shape.centroid() - other.shape.centroid())
                < sigmas * (shape.seenSigmaBins() + other.shape.seenSigmaBins());
    }
}
