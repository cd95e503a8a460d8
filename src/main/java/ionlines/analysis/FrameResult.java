package ionlines.analysis;

import ionlines.model.Corrections;
import ionlines.model.Evidence;
import ionlines.model.Flag;
import ionlines.model.Line;
import ionlines.model.Spectrum;
import ionlines.model.Trigger;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What one frame gave.
 *
 * @param firstIndex the source's index of the frame's first sample
 * @param samples the frame's length, in source samples
 * @param endIndex one past the last sample that went into it, which is later for an average of shots
 * @param injection the latest injection, if it still counts
 * @param lostSamples source samples that were missing or invalid since the previous result
 * @param shedSamples those that were passed over since then, for lack of time
 * @param spectrum empty if the frame had no segment to analyse
 * @param evidence valid only while the result is being handed over
 * @param failure what went wrong in its numerics
 */
public record FrameResult(
        long firstIndex,
        long samples,
        long endIndex,
        Optional<Trigger> injection,
        int averages,
        long lostSamples,
        long shedSamples,
        Set<Flag> flags,
        Corrections corrections,
        List<Line> lines,
        Optional<Spectrum> spectrum,
        Evidence evidence,
        Optional<Throwable> failure) {
    /** Makes the result of a frame that has not been analysed. */
    static FrameResult bare(
            long firstIndex,
            long samples,
            long endIndex,
            Optional<Trigger> injection,
            int averages,
            long lostSamples,
            Set<Flag> flags) {
        return new FrameResult(
                firstIndex,
                samples,
                endIndex,
                injection,
                averages,
                lostSamples,
                0,
                Set.copyOf(flags),
                Corrections.NONE,
                List.of(),
                Optional.empty(),
                Evidence.NONE,
                Optional.empty());
    }

    /** Adds what the analysis finds, which is null if every sample was zero, or else why it failed. */
    FrameResult analysed(Supplier<@Nullable Outcome> analysis) {
        return Failures.attempt(
                () -> with(analysis.get(), Set.of(Flag.SILENT), Optional.empty()),
                cause -> with(null, Set.of(Flag.FAILED), Optional.of(cause)));
    }

    private FrameResult with(@Nullable Outcome outcome, Set<Flag> without, Optional<Throwable> cause) {
        return new FrameResult(
                firstIndex,
                samples,
                endIndex,
                injection,
                averages - (outcome == null ? 0 : outcome.droppedAverages()),
                lostSamples,
                shedSamples,
                flagged(outcome == null ? without : outcome.flags()),
                outcome == null ? Corrections.NONE : outcome.corrections(),
                outcome == null ? List.of() : outcome.lines(),
                Optional.ofNullable(outcome).map(Outcome::spectrum),
                outcome == null ? Evidence.NONE : outcome.evidence(),
                cause);
    }

    FrameResult afterShedding(long shed) {
        return shed == 0
                ? this
                : new FrameResult(
                        firstIndex,
                        samples,
                        endIndex,
                        injection,
                        averages,
                        lostSamples,
                        shed,
                        flagged(Set.of(Flag.OVERLOAD)),
                        corrections,
                        lines,
                        spectrum,
                        evidence,
                        failure);
    }

    private Set<Flag> flagged(Set<Flag> added) {
        Set<Flag> more = new HashSet<>(added);
        more.addAll(flags);
        return more;
    }

    /** Returns the share of the samples since the previous result that went into this one, if some were shed. */
    public OptionalDouble dutyCycle() {
        // An average of shots spans the time between them too.
        long analysedSamples = endIndex - firstIndex > samples ? samples * averages : samples;
        return shedSamples == 0
                ? OptionalDouble.empty()
                : OptionalDouble.of((double) analysedSamples / (double) (analysedSamples + shedSamples));
    }
}
