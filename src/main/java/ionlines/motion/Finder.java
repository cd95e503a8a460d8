package ionlines.motion;

import ionlines.dsp.Periodogram;
import ionlines.retrieval.LineFinder;
import ionlines.retrieval.LineSearch;

/** Finds the lines of a frame's mean spectrum, as if nothing changed within it. */
public interface Finder {
    LineFinder.Result find(Periodogram frame, LineSearch search);
}
