package ionlines.health;

import java.util.Locale;

/** A reason for which a station does not produce what it was configured for. */
public enum Problem {
    JOURNAL_FAILING("the journal cannot be written; free some space on its disk"),
    SINK_STALLED("a sink takes no lists; check that its server runs, and allows the topic"),
    SOURCE_AWAY("the source cannot be reached; bring back its device, its sender or its folder"),
    STALLED("nothing has moved for 20 s; check the program that writes the samples, and the journal's disk"),
    ANALYSIS_FAILING("the numerics fail on every list; report this, and try another frame size"),
    OVERDUE("the next list is overdue; check that valid samples come at source.sample-rate, and run check --speed."
            + " If lists are rightly this rare, set station.stale-after"),
    NO_YIELD("data arrive, but give no usable list; mend what the warnings above say of the files, messages or frames"),
    NO_STACKS("stack.injections gives no stacks; mark the injections by triggers, by a file each, or with"
            + " source.injections, and let each be longer than stack.length");

    private final String advice;

    Problem(String advice) {
        this.advice = advice;
    }

    /** Returns its name in the status. */
    public String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** Returns what is wrong, and the remedy. */
    String advice() {
        return advice;
    }
}
