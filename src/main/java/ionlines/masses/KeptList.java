package ionlines.masses;

import ionlines.model.LineList;
import java.util.List;
import java.util.Optional;

/**
 * What a beam time keeps of a list.
 *
 * @param source the station and its run
 * @param timeS since 1970; no number if the list has no time
 * @param triggerS the start of its injection, counted as {@code startS} is; no number if there was no trigger
 * @param binHz the resolution of its spectrum
 * @param summed how many injections a stack covers; zero for a frame
 * @param lines by rising frequency
 */
record KeptList(
        List<String> source,
        Optional<String> file,
        long seq,
        double timeS,
        double startS,
        double durationS,
        double triggerS,
        double binHz,
        long summed,
        List<KeptLine> lines) {

    static KeptList of(LineList list, List<KeptLine> lines) {
        long summed = list.corrections().injections() + list.corrections().passedOver();
        return new KeptList(
                List.of(list.station(), list.run().orElse("")),
                list.file(),
                list.seq(),
                list.time()
                        .map(time -> (double) time.getEpochSecond() + 1e-9 * time.getNano())
                        .orElse(Double.NaN),
                list.startS(),
                list.durationS(),
                list.startS() - list.sinceTriggerS().orElse(Double.NaN),
                list.averages() / list.durationS(),
                summed == 0 && list.mode().equals(LineList.STACK_MODE) ? Integer.MAX_VALUE : summed,
                lines);
    }

    boolean isStack() {
        return summed > 0;
    }

    /** Tells whether a running station made it, which puts each stack after its frames. */
    boolean isLive() {
        return !source.get(1).isEmpty();
    }

    /** Tells whether it goes on where the other ends, with no trigger between. */
    boolean follows(KeptList other) {
        boolean sameStream = file.equals(other.file) && startS > other.startS && !isStack() && !other.isStack();
        return sameStream
                && (Double.isNaN(triggerS)
                        ? Double.isNaN(other.triggerS) && startS < other.startS + 2 * other.durationS
                        : Math.abs(triggerS - other.triggerS) < other.durationS / 2);
    }

    /** Tells whether the two, of one source, may be from the same band. */
    boolean overlaps(KeptList other) {
        return lines.isEmpty() || other.lines.isEmpty() || Span.of(lines).isNear(Span.of(other.lines));
    }
}
