package ionlines.setup.keys;

import static ionlines.config.ValueType.flag;
import static ionlines.config.ValueType.quantity;
import static ionlines.config.ValueType.whole;

import ionlines.config.Configuration;
import ionlines.config.Effect;
import ionlines.config.Key;
import ionlines.config.KeyGroup;
import ionlines.config.ValueType;
import ionlines.recording.SampleFormat;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;

/** The keys that several types of source share. */
public final class SourceKeys {
    public static final KeyGroup GROUP = new KeyGroup("Source", Effect.RESTART, config -> true);

    private static final ValueType<SampleFormat> DATATYPE = new ValueType<>(
            "a SigMF datatype: c or r; f64, f32, i32, i16, i8, u32, u16 or u8; _le or _be",
            entry -> SampleFormat.parse(entry.value().split("#", 2)[0])
                    .orElseThrow(() -> new IllegalArgumentException("is not known")),
            SampleFormat::label);

    public static final Key<Path> PATH =
            GROUP.key("source.path", ValueType.path(), "", "The recording, a folder of them, or a named pipe.");
    public static final Key<SampleFormat> FORMAT =
            GROUP.key("source.format", DATATYPE, "", "The layout of headerless samples, such as `ci16_le`.");
    public static final Key<Double> SAMPLE_RATE =
            GROUP.key("source.sample-rate", quantity("S/s", 1e-3, 1e12), "", "Overrides the header.", Effect.GAP);
    public static final Key<Double> CENTER = GROUP.key(
            "source.center-frequency",
            ValueType.FREQUENCY,
            "",
            "The frequency that appears at zero in the samples. Tunes a device. Overrides a header; 0 if neither gives it.",
            Effect.GAP);
    public static final Key<Double> BANDWIDTH = GROUP.key(
            "source.bandwidth",
            ValueType.WIDTH,
            "",
            "The span that the instrument's filter passes. Overrides the header; if neither gives it, the filter's skirts are analysed too. Sets the filter of a SoapySDR radio.",
            Effect.GAP);
    public static final Key<Double> CLIP_LEVEL = GROUP.key(
            "source.clip-level",
            quantity("", 1e-30, 1e29),
            "",
            "The magnitude, in volts or full scale, from which a recorded I or Q counts as clipped. Unset: the rails of an integer format.");
    public static final Key<Long> CHANNEL = GROUP.key(
            "source.channel", whole(0, 63), "0", "The channel of a recording or a device to analyse.", Effect.GAP);
    public static final Key<Long> CHANNELS = GROUP.key(
            "source.channels",
            whole(1, 64),
            "",
            "How many channels headerless samples interleave. Unset: one, or in comb mode one per offset.");
    public static final Key<Long> SKIP = GROUP.key(
            "source.skip",
            whole(0, 1L << 53),
            "0",
            "Samples to pass over at the start of a recording or pipe, or of each recorded shot.");
    public static final Key<String> INJECTIONS = GROUP.key(
            "source.injections",
            ValueType.choice(List.of("marked", "kicker", "beam")),
            "marked",
            "What begins an [injection](stacking.md#unbroken-streams): the source's triggers and files, the kicker's pulse in the samples, or the beam's arrival.");
    public static final Key<Boolean> LIVE = GROUP.key(
            "source.live",
            flag(),
            "false",
            "Whether a pipe comes from a running receiver. It is then never kept waiting, and lists carry the time.");
    public static final Key<Double> BUFFER = GROUP.key(
            "source.buffer",
            quantity("s", 1e-3, 3600),
            "2 s",
            "How far the analysis may fall behind a live source before samples are dropped; at most 2^24 samples.");
    public static final Key<Double> TIMEOUT = GROUP.key(
            "source.timeout",
            quantity("s", 0.1, 3600),
            "2 s",
            "How long a device may be silent before it is reconnected.");
    public static final Key<Optional<Boolean>> WAIT = GROUP.key(
            "source.wait",
            flag().orAuto(),
            "auto",
            "Whether to wait for a device that is absent at the start. `auto`: under the service, but not in a terminal.");

    private SourceKeys() {}

    /** Tells whether injections are to be found in the samples. */
    public static boolean findsInjections(Configuration config) {
        return !config.get(INJECTIONS).equals("marked");
    }

    /** Tells whether systemd runs this process, and listens to it. */
    public static boolean underService() {
        return System.getenv("NOTIFY_SOCKET") != null;
    }

    public static OptionalDouble optional(Configuration config, Key<Double> key) {
        return config.find(key).map(OptionalDouble::of).orElse(OptionalDouble.empty());
    }
}
