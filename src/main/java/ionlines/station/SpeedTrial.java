package ionlines.station;

import ionlines.model.LineList;
import ionlines.text.Words;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/** Runs stations as fast as they go, and compares that with real time. */
final class SpeedTrial {
    private static final long WARM_UP_NS = TimeUnit.SECONDS.toNanos(4);
    private static final long TRIAL_NS = TimeUnit.SECONDS.toNanos(3);

    /** Less headroom than this leaves nothing for a crowded frame or a slow sink. */
    private static final double ENOUGH = 1.5;

    private final LongSupplier clockNs;
    private long startNs;
    private boolean warm;
    private boolean done;
    private double streamS;
    private double wallS;
    private long lists;
    private long lines;
    private double lastStartS;

    SpeedTrial(LongSupplier clockNs) {
        this.clockNs = clockNs;
    }

    /** A recording that ends early is run again. Returns the findings, as name and value. */
    Map<String, String> measure(Supplier<Station> plan, String signal) {
        startNs = clockNs.getAsLong();
        while (!done) {
            try (Station station = plan.get()) {
                lastStartS = Double.NaN;
                station.run(0, (list, spectrum) -> take(list, station), Optional.empty(), new Meter());
            }
        }
        double headroom = streamS / wallS;
        Map<String, String> facts = new LinkedHashMap<>();
        facts.put(
                "measured on", signal + ", with " + Words.number((double) lines / (double) lists, 3) + " lines a list");
        facts.put(
                "speed",
                Words.number(headroom, 3) + " times real time, " + Words.number((double) lists / wallS, 3)
                        + " lists a second");
        facts.put(
                "headroom",
                headroom >= ENOUGH
                        ? "enough"
                        : (headroom >= 1 ? "little" : "none, for a duty cycle of about " + Words.number(headroom, 2))
                                + "; decimate, narrow analysis.bands, or lengthen the frame");
        return facts;
    }

    private void take(LineList list, Station station) {
        long elapsedNs = clockNs.getAsLong() - startNs;
        if (warm) {
            streamS += Double.isNaN(lastStartS) ? list.durationS() : list.startS() - lastStartS;
            wallS = (double) elapsedNs * 1e-9;
            lists++;
            lines += list.lines().size();
            done = elapsedNs >= TRIAL_NS && lists > 2;
        } else if (elapsedNs >= WARM_UP_NS) {
            warm = true;
            startNs += elapsedNs;
        }
        lastStartS = list.startS();
        if (done) {
            station.stop();
        }
    }
}
