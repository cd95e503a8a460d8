package ionlines.analysis;

import ionlines.linalg.Matrices;
import ionlines.model.Corrections;
import ionlines.model.Evidence;
import ionlines.model.Flag;
import ionlines.model.Line;
import ionlines.model.Spectrum;
import java.util.List;
import java.util.Set;

/**
 * The lines of a frame, and the spectrum that they stand on.
 *
 * @param flags those that the analysis adds to the list
 * @param droppedAverages segments that it left out
 */
record Outcome(
        List<Line> lines,
        Spectrum spectrum,
        Set<Flag> flags,
        int droppedAverages,
        Corrections corrections,
        Evidence evidence) {
    /** Throws ArithmeticException if the spectrum or the drift is not finite. */
    Outcome {
        double sum = corrections.driftHz()
                + Matrices.sum(spectrum.curve(), 0, spectrum.curve().length)
                + Matrices.sum(spectrum.model(), 0, spectrum.model().length);
        if (!Double.isFinite(sum)) {
            throw new ArithmeticException("the spectrum, its model or the drift is not finite");
        }
    }

    /** Makes an outcome in which no tracks are followed. */
    Outcome(List<Line> lines, Spectrum spectrum, Set<Flag> flags, int droppedAverages, Corrections corrections) {
        this(lines, spectrum, flags, droppedAverages, corrections, Evidence.NONE);
    }

    /** Makes the outcome of samples that were taken as they came. */
    Outcome(List<Line> lines, Spectrum spectrum, boolean crowded) {
        this(lines, spectrum, crowded ? Set.of(Flag.CROWDED) : Set.of(), 0, Corrections.NONE);
    }

    Outcome with(List<Line> others) {
        return new Outcome(others, spectrum, flags, droppedAverages, corrections, evidence);
    }
}
