package ionlines.pipeline;

import ionlines.analysis.AnalysisSettings;
import ionlines.analysis.Failures;
import ionlines.analysis.ReadySpectrum;
import ionlines.model.Flag;
import ionlines.model.LineList;
import ionlines.model.Tuning;
import ionlines.text.Throttle;
import ionlines.text.Words;
import java.util.HashMap;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tells the log about flagged lists, at most once a minute for each flag, so that months of one fault stay readable. */
final class FlagLog {
    private static final Logger LOG = LoggerFactory.getLogger(FlagLog.class);

    static final String UNMARKED = "the beam seems to be injected again and again, and nothing marks the injections;"
            + " set source.injections = kicker or beam to find them, or marked if there are none";
    static final String NONE_FOUND =
            "source.injections has found no injection in it; look at it with analyze --report, and try the key's other value";

    private static final Map<Flag, String> ADVICE = Map.ofEntries(
            Map.entry(Flag.UNMARKED, UNMARKED),
            Map.entry(
                    Flag.GAP,
                    "samples were dropped, missing or not numbers, and the segments that they touch were left out"),
            Map.entry(
                    Flag.CLIPPED,
                    "the input reaches the rails, and lines that could be distortion were left out; lower the gain"),
            Map.entry(
                    Flag.UNLOCKED,
                    "an oscillator is not locked, so frequencies may be wrong; check the reference clock"),
            Map.entry(
                    Flag.CLOCK,
                    "the computer's clock has jumped or is not yet set, or the samples do not come at source.sample-rate"),
            Map.entry(Flag.SILENT, "all samples are zero; check the cable and the recorder"),
            Map.entry(
                    Flag.OVERLOAD, "the analysis cannot keep up, and whole frames were passed over; see check --speed"),
            Map.entry(Flag.BLANKED, "pulses were cut out; if they are the signal, set analysis.cut-pulses = false"),
            Map.entry(
                    Flag.MISFIT,
                    "the model disagrees with the data, so weak lines and areas are in doubt; look at a --plot"),
            Map.entry(
                    Flag.CROWDED,
                    "a band holds too many lines for one fit; raise spectrum.length, or for a trap narrow analysis.bands"),
            Map.entry(Flag.RESONATOR, ReadySpectrum.TRAP_ADVICE));

    private final Map<Flag, Throttle> throttles = new HashMap<>();
    private final Failures failures = new Failures();
    private final Throttle withoutInjections = new Throttle();
    private final Throttle emptyLists = new Throttle();
    private long lostSamples;

    /** Returns what tells of failed lists, each with its cause. */
    Failures failures() {
        return failures;
    }

    void note(LineList list, AnalysisSettings analysis) {
        lostSamples += list.lostSamples();
        if (list.averages() == 0 && emptyLists.allows()) {
            LOG.warn("List {} is empty: {}.", list.seq(), analysis.whyEmpty());
        }

        for (Flag flag : list.flags()) {
            if (ADVICE.containsKey(flag)
                    && throttles.computeIfAbsent(flag, first -> new Throttle()).allows()) {
                LOG.warn("List {} is flagged {}: {}.", list.seq(), flag.label(), ADVICE.get(flag));
            }
        }
    }

    void noteMistuned(long seq, Tuning reported) {
        if (throttles.computeIfAbsent(Flag.MISTUNED, first -> new Throttle()).allows()) {
            LOG.warn(
                    "List {} is flagged mistuned: the radio's tags say rx_freq = {} and rx_rate = {}; set"
                            + " source.center-frequency and source.sample-rate to that, or source.check-tags = false if"
                            + " the flowgraph shifts or decimates.",
                    seq,
                    told(reported.centerHz()),
                    told(reported.rateHz()));
        }
    }

    private static String told(double hertz) {
        return Double.isFinite(hertz) ? Words.number(hertz) : "nothing";
    }

    void noteNoInjection(String sourceName) {
        if (withoutInjections.allows()) {
            LOG.warn("{}: {}.", sourceName, NONE_FOUND);
        }
    }

    void summarise() {
        if (lostSamples > 0) {
            LOG.warn("{} samples were lost in all.", lostSamples);
        }
    }
}
