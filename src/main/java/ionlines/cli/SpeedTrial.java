package ionlines.cli;

import ionlines.health.LoadMeter;
import ionlines.model.LineList;
import ionlines.pipeline.Pipeline;
import ionlines.text.Words;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** Runs pipelines as fast as they go, and compares that with real time. */
final class SpeedTrial {
    private static final long WARM_UP_NS = TimeUnit.SECONDS.toNanos(6);
    private static final long TRIAL_NS = TimeUnit.SECONDS.toNanos(3);

    /** Less headroom than this leaves nothing for a crowded frame or a slow sink. */
    private static final double ENOUGH = 1.5;

    private long startNs;
    private boolean warm;
    private boolean done;
    private double streamS;
    private double wallS;
    private long lists;
    private long lines;
    private double lastStartS;

    private SpeedTrial() {}

    /** Returns the findings, as name and value. */
    static Map<String, String> of(Supplier<Pipeline> plan) {
        return new SpeedTrial().measure(plan);
    }

    /** A recording that ends early is run again. */
    private Map<String, String> measure(Supplier<Pipeline> plan) {
        String signal = "";
        startNs = System.nanoTime();
        while (!done) {
            try (Pipeline pipeline = plan.get()) {
                signal = pipeline.sourceName();
                lastStartS = Double.NaN;
                pipeline.run(0, (list, spectrum) -> take(list, pipeline), Optional.empty(), new LoadMeter());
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

    private void take(LineList list, Pipeline pipeline) {
        long elapsedNs = System.nanoTime() - startNs;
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
            pipeline.stop();
        }
    }
}
