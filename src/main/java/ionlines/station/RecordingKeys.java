package ionlines.station;

import static ionlines.config.ValueType.choice;
import static ionlines.config.ValueType.quantity;

import ionlines.config.Key;
import ionlines.config.ValueType;
import ionlines.recording.Excerpt;
import ionlines.recording.Times;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.regex.PatternSyntaxException;

/** The settings that choose within recordings, and follow a folder. */
final class RecordingKeys {
    private static final KeyList DECLARED = new KeyList();
    private static final ValueType<Double> ELAPSED = quantity("s", 0, 1e9);

    static final Key<List<String>> SELECT = DECLARED.key(
            "source.select",
            ValueType.text(500).list(64),
            "",
            "The TDMS channels, `.npz` arrays, CSV columns or archived recordings to read, by the names that `inspect` shows.");
    static final Key<String> PAIRING = DECLARED.key(
            "source.pairing",
            choice(List.of("auto", "iq", "qi", "none")),
            "auto",
            "Whether two recorded channels are I and Q, Q and I, or separate. `qi` also swaps complex samples.");
    static final Key<Excerpt.Moment> START = DECLARED.key(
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
    static final Key<Double> DURATION =
            DECLARED.key("source.duration", quantity("s", 1e-12, 1e9), "", "How much of a recording to read.");
    static final Key<String> JOIN = DECLARED.key(
            "source.join",
            choice(List.of("auto", "always", "never")),
            "auto",
            "Whether files that are alike are one stream. `auto`: if their times, counters or numbers follow each other.");
    static final Key<String> PATTERN = DECLARED.key(
            "source.pattern",
            ValueType.parsed("a pattern such as *.iq.tdms", RecordingKeys::glob),
            "*",
            "Which files of a folder are recordings.");
    static final Key<Double> SETTLE = DECLARED.key(
            "source.settle",
            quantity("s", 0.01, 3600),
            "2 s",
            "How long a file in a followed folder must stay unchanged to count as complete.");
    static final Key<Path> PROGRESS = DECLARED.key(
            "source.progress-file",
            ValueType.path(),
            "",
            "Where to note how far a followed folder is done. Unset: with the journal or, without one, in the folder.");

    private RecordingKeys() {}

    private static String glob(String text) {
        try {
            FileSystems.getDefault().getPathMatcher("glob:" + text);
            return text;
        } catch (PatternSyntaxException e) {
            throw new IllegalArgumentException("has a bracket that is not closed", e);
        }
    }

    static List<Key<?>> all() {
        return DECLARED.all();
    }
}
