package ionlines.motion;

import ionlines.dsp.Segments;
import ionlines.retrieval.LineFinder;
import java.util.List;
import java.util.function.Function;

/**
 * One account of a frame.
 *
 * @param segments those from which the lines were read, turned back by the path that the lines share
 * @param result the floor and the findings of their mean spectrum
 * @param floor the same for every bin, usable or not
 */
record Reading(Segments segments, LineFinder.Result result, double[] floor, List<TimedLine> lines) {
    Reading map(Function<TimedLine, TimedLine> change) {
        return with(lines.stream().map(change).toList());
    }

    Reading with(List<TimedLine> others) {
        return new Reading(segments, result, floor, others);
    }
}
