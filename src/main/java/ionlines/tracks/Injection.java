package ionlines.tracks;

import ionlines.model.LineList;
import java.util.List;
import java.util.OptionalDouble;

/**
 * What one station saw from one trigger to the next, or in one recording.
 *
 * @param number counts the station's injections from 1
 * @param first its first list, which says when it was and in which file
 * @param endS the end of its last list
 */
public record Injection(long number, LineList first, double endS, List<Series> tracks) {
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
