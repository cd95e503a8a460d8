package ionlines.tracks;

import ionlines.model.LineList;
import java.util.BitSet;
import java.util.List;
import java.util.OptionalDouble;

/**
 * What one station saw from one trigger to the next, or in one recording.
 *
 * @param number counts the station's injections from 1
 * @param first its first list, which says when it was and in which file
 * @param edgesS the start of its first frame, and then the end of each
 * @param blind the frames that say nothing about the lines
 */
public record Injection(long number, LineList first, double[] edgesS, BitSet blind, List<Series> tracks) {
    /** Returns the trigger's time or, without one, the start of its first list. */
    public double startS() {
        return triggerS().orElse(first.startS());
    }

    double endS() {
        return edgesS[edgesS.length - 1];
    }

    double binHz() {
        return first.durationS() > 0 ? first.averages() / first.durationS() : 0;
    }

    /** Returns the trigger's time on the scale of the lists' starts, if there was one. */
    public OptionalDouble triggerS() {
        return triggerS(first);
    }

    static OptionalDouble triggerS(LineList list) {
        return list.sinceTriggerS().stream()
                .map(sinceS -> list.startS() - sinceS)
                .findAny();
    }
}
