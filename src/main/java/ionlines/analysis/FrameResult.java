package ionlines.analysis;

import ionlines.model.Flag;
import ionlines.model.Line;
import ionlines.model.Spectrum;
import ionlines.model.Trigger;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * What one frame gave.
 *
 * @param firstIndex the source's index of the frame's first sample
 * @param samples the frame's length, in source samples
 * @param endIndex one past the last sample that went into it, which is later for an average of shots
 * @param injection the latest injection, if it still counts
 * @param lostSamples source samples that were missing or invalid since the previous result
 * @param spectrum empty if the frame had no segment to analyse
 */
public record FrameResult(
        long firstIndex,
        long samples,
        long endIndex,
        Optional<Trigger> injection,
        int averages,
        long lostSamples,
        Set<Flag> flags,
        List<Line> lines,
        Optional<Spectrum> spectrum) {}
