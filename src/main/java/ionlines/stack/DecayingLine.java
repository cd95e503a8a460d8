package ionlines.stack;

import ionlines.fit.Term;
import ionlines.retrieval.FoundLine;
import java.util.Optional;

/**
 * A line whose power falls exponentially.
 *
 * @param shape at the moment of injection
 * @param inSum what the plain sum gave; empty for a line that only the early slices show
 */
record DecayingLine(Term shape, double ratePerS, Optional<FoundLine> inSum) {}
