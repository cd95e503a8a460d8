package ionlines.analysis;

import ionlines.comb.Comb;
import ionlines.comb.CombFinder;
import ionlines.decay.TransientFinder;
import ionlines.model.Band;
import ionlines.model.StreamInfo;
import ionlines.text.Words;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/**
 * The settings of the two modes that work on shots.
 *
 * @param comb the teeth in comb mode; empty in transient mode
 * @param length samples per shot; zero for all of a stream of unknown length
 * @param maxLength the most samples that fit into memory
 * @param triggered true if each shot starts at a trigger, false if shots follow each other
 * @param bands disjoint, rising, and inside the span
 * @param excluded ranges that give no lines
 * @param discriminate whether comb mode looks only where the transform shows something
 */
public record ShotSettings(
        Optional<Comb> comb,
        int length,
        int maxLength,
        int averages,
        boolean triggered,
        List<Band> bands,
        List<Band> excluded,
        double falseAlarms,
        int linesPerBand,
        boolean refine,
        boolean discriminate,
        SingleIons singleIons)
        implements AnalysisSettings {
    /**
     * What transient mode does about single ions.
     *
     * @param find whether it looks for them before it looks for poles
     * @param overtones whether it looks for their harmonics
     * @param expected whether the trap is known to hold them
     */
    public record SingleIons(boolean find, boolean overtones, boolean expected) {}

    @Override
    public String mode() {
        return comb.isPresent() ? "comb" : "transient";
    }

    /** Returns the fewest samples that the mode can work on. */
    public static int minLength(boolean comb) {
        return comb ? (int) (4 * CombFinder.MIN_TURNS / CombFinder.MAX_FREQUENCY) : TransientFinder.MIN_LENGTH;
    }

    @Override
    public Analysis start(StreamInfo stream, Pace pace, Consumer<FrameResult> results) {
        return new ShotStream(this, stream, pace, results);
    }

    /** Transient mode spreads the windows of one shot over the cores instead. */
    @Override
    public long usefulHelpers(long freeBytes) {
        return comb.isEmpty() || length == 0 ? 0 : Math.max(0, maxLength / length / 2 - 1);
    }

    @Override
    public long inputSamples(long lists) {
        return (long) Math.min(1e15, (double) lists * averages * length);
    }

    @Override
    public String whyEmpty() {
        return "no shot came whole; check the link, or lower shot.length";
    }

    @Override
    public long leadSamples() {
        return 0;
    }

    @Override
    public boolean contiguous() {
        return length > 0 && (averages == 1 || !triggered);
    }

    @Override
    public Map<String, String> facts(StreamInfo stream) {
        Map<String, String> facts = new LinkedHashMap<>();
        facts.put("searched", bands.stream().map(Words::band).collect(Collectors.joining(", ")));
        if (length == 0) {
            facts.put("frame", "the whole stream as one shot");
        } else {
            facts.put("resolution", Words.number(stream.sampleRateHz() / length, 6) + " Hz per bin");
            facts.put(
                    "frame",
                    averages + " shot(s) of " + length + " samples, " + Words.number(length / stream.sampleRateHz(), 6)
                            + " s each" + (triggered ? ", on triggers" : ""));
        }
        return facts;
    }

    @Override
    public String tooShort(StreamInfo stream, long samples) {
        return "too short: it gives " + samples + " samples for a shot of "
                + Math.max(length, minLength(comb.isPresent())) + "; record for longer, or lower shot.length";
    }
}
