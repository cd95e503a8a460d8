package ionlines.analysis;

import ionlines.model.Line;
import ionlines.model.Spectrum;
import java.util.List;

/** The lines of a frame, the spectrum that they stand on, and whether there were more than could be fitted. */
record Outcome(List<Line> lines, Spectrum spectrum, boolean crowded) {}
