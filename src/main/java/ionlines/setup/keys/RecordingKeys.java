package ionlines.setup.keys;

import static ionlines.config.ValueType.choice;
import static ionlines.config.ValueType.quantity;

import ionlines.config.Effect;
import ionlines.config.Key;
import ionlines.config.KeyGroup;
import ionlines.config.ValueType;
import ionlines.recording.Excerpt;
import ionlines.recording.Times;
import java.nio.file.FileSystems;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.regex.PatternSyntaxException;

/** The keys that choose within recordings, and among them. */
public final class RecordingKeys {
    public static final KeyGroup GROUP = new KeyGroup(
            "Recordings",
            Effect.RESTART,
            config -> RecordingKeys.GROUP.keys().stream().anyMatch(config::isGiven));

    private static final ValueType<Double> ELAPSED = quantity("s", 0, 1e9);

    public static final Key<List<String>> SELECT = GROUP.key(
            "source.select",
            ValueType.text(500).list(64),
            "",
            "The TDMS channels, `.npz` arrays, CSV columns or archived recordings to read, by the names that `inspect` shows.");
    public static final Key<String> PAIRING = GROUP.key(
            "source.pairing",
            choice(List.of("auto", "iq", "qi", "none")),
            "auto",
            "Whether two recorded channels are I and Q, Q and I, or separate. `qi` also swaps complex samples.");
    public static final Key<Excerpt.Moment> START = GROUP.key(
            "source.start",
            new ValueType<>(
                    "a time such as 2024-05-17T09:30:00Z, or " + ELAPSED.description(),
                    entry -> {
                        Optional<Instant> utc = Times.parse(entry.value().split("#", 2)[0]);
                        return new Excerpt.Moment(
                                utc, utc.isPresent() ? 0 : ELAPSED.parser().apply(entry));
                    },
                    moment -> moment.utc()
                            .map(Instant::toString)
                            .orElse(ELAPSED.printer().apply(moment.elapsedS()))),
            "",
            "Where to begin in a recording, without reading what lies before.");
    public static final Key<Double> DURATION =
            GROUP.key("source.duration", quantity("s", 1e-12, 1e9), "", "How much of a recording to read.");
    public static final Key<String> JOIN = GROUP.key(
            "source.join",
            choice(List.of("auto", "always", "never")),
            "auto",
            "Whether files that are alike are one stream. `auto`: if their times, counters or numbers follow each other.");
    public static final Key<String> PATTERN = GROUP.key(
            "source.pattern",
            ValueType.parsed("a pattern such as *.iq.tdms", RecordingKeys::glob),
            "*",
            "Which files of a folder are recordings.");
    public static final Key<Boolean> REOPEN = GROUP.key(
            "source.reopen",
            ValueType.flag(),
            "false",
            "Whether a named pipe waits for the next writer when one ends.");

    private RecordingKeys() {}

    private static String glob(String text) {
        try {
            FileSystems.getDefault().getPathMatcher("glob:" + text);
            return text;
        } catch (PatternSyntaxException e) {
            throw new IllegalArgumentException("has a bracket that is not closed", e);
        }
    }
}
