package ionlines.model;

import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.TreeSet;

/**
 * The result of one frame.
 *
 * @param time UTC of the frame's first sample; empty when the source does not say when it began
 * @param startS the same moment, counted from the source's first sample
 * @param sinceTriggerS the same moment, counted from the latest injection; empty if there was none
 * @param averages segments that went into the spectrum, or shots into the average
 * @param lostSamples source samples that were lost since the previous list
 * @param dutyCycle if frames were shed since then, the share of the samples that was analysed
 * @param lines by rising frequency
 * @param run differs for each start of a station; empty for a list that no station made
 * @param file the recording that it comes from, if there are several
 * @param expectation where the candidates belong, if the ions were to be named
 */
public record LineList(
        String station,
        long seq,
        Optional<Instant> time,
        double startS,
        double durationS,
        OptionalDouble sinceTriggerS,
        String mode,
        Set<Flag> flags,
        int averages,
        long lostSamples,
        OptionalDouble dutyCycle,
        Corrections corrections,
        List<Line> lines,
        List<Event> events,
        Optional<String> run,
        Optional<String> file,
        Optional<Expectation> expectation) {
    /** The mode of a list that sums injections. */
    public static final String STACK_MODE = "stack";

    public LineList {
        flags = Collections.unmodifiableSet(new TreeSet<>(flags));
        lines = List.copyOf(lines);
        events = List.copyOf(events);
    }

    /** Makes a list that belongs to no station's run. */
    public LineList(
            String station,
            long seq,
            Optional<Instant> time,
            double startS,
            double durationS,
            OptionalDouble sinceTriggerS,
            String mode,
            Set<Flag> flags,
            int averages,
            long lostSamples,
            OptionalDouble dutyCycle,
            Corrections corrections,
            List<Line> lines,
            List<Event> events) {
        this(
                station,
                seq,
                time,
                startS,
                durationS,
                sinceTriggerS,
                mode,
                flags,
                averages,
                lostSamples,
                dutyCycle,
                corrections,
                lines,
                events,
                Optional.empty(),
                Optional.empty(),
                Optional.empty());
    }

    /** Makes a list without events, after which nothing was shed. */
    public LineList(
            String station,
            long seq,
            Optional<Instant> time,
            double startS,
            double durationS,
            OptionalDouble sinceTriggerS,
            String mode,
            Set<Flag> flags,
            int averages,
            long lostSamples,
            List<Line> lines) {
        this(
                station,
                seq,
                time,
                startS,
                durationS,
                sinceTriggerS,
                mode,
                flags,
                averages,
                lostSamples,
                OptionalDouble.empty(),
                Corrections.NONE,
                lines,
                List.of());
    }

    public LineList flagged(Flag flag) {
        Set<Flag> more = new TreeSet<>(flags);
        more.add(flag);
        return copy(more, lines, events, run, file, expectation);
    }

    /** Returns it with the flag {@link Flag#FAILED}, and without anything that the numerics gave. */
    public LineList failed() {
        return flagged(Flag.FAILED).with(List.of(), List.of()).expecting(Optional.empty());
    }

    public LineList with(List<Line> newLines, List<Event> newEvents) {
        return copy(flags, newLines, newEvents, run, file, expectation);
    }

    public LineList expecting(Optional<Expectation> places) {
        return copy(flags, lines, events, run, file, places);
    }

    public LineList inRun(String id) {
        return copy(flags, lines, events, Optional.of(id), file, expectation);
    }

    public LineList fromFile(Optional<String> name) {
        return copy(flags, lines, events, run, name, expectation);
    }

    private LineList copy(
            Set<Flag> newFlags,
            List<Line> newLines,
            List<Event> newEvents,
            Optional<String> id,
            Optional<String> name,
            Optional<Expectation> places) {
        return new LineList(
                station,
                seq,
                time,
                startS,
                durationS,
                sinceTriggerS,
                mode,
                newFlags,
                averages,
                lostSamples,
                dutyCycle,
                corrections,
                newLines,
                newEvents,
                id,
                name,
                places);
    }
}
