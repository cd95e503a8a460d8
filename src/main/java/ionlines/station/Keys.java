package ionlines.station;

import static ionlines.config.ValueType.choice;
import static ionlines.config.ValueType.flag;
import static ionlines.config.ValueType.quantity;
import static ionlines.config.ValueType.whole;

import ionlines.config.Key;
import ionlines.config.ValueType;
import ionlines.dsp.Downconverter;
import ionlines.dsp.Periodogram;
import ionlines.model.Band;
import ionlines.recording.SampleFormat;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Every setting. Parsing, {@code check} and the reference page all come from these declarations. */
final class Keys {
    private static final List<Key<?>> DECLARED = new ArrayList<>();
    private static final ValueType<Double> FREQUENCY = quantity("Hz", -1e12, 1e12);
    private static final ValueType<Double> WIDTH = quantity("Hz", 1e-3, 1e12);
    private static final ValueType<Double> TIME = quantity("s", 1e-9, 1e9);
    private static final ValueType<SampleFormat> DATATYPE = new ValueType<>(
            "a SigMF datatype: c or r; f64, f32, i32, i16, i8, u32, u16 or u8; _le or _be",
            entry -> SampleFormat.parse(entry.value().split("#", 2)[0])
                    .orElseThrow(() -> new IllegalArgumentException("is not known")),
            SampleFormat::label);

    static final Key<String> STATION_NAME =
            key("station.name", ValueType.text(200), "ionlines", "Names the station in every list.");
    static final Key<Long> RUN_FRAMES =
            key("run.frames", whole(0, Long.MAX_VALUE), "0", "`run` ends after this many lists; 0 for never.");

    static final Key<String> SOURCE_TYPE = key(
            "source.type",
            choice(List.of("simulator", "file", "stdin")),
            "",
            "Where `run` gets its samples; `file` if only `source.path` is set.");
    static final Key<Path> SOURCE_PATH = key("source.path", ValueType.path(), "", "The recording, or a named pipe.");
    static final Key<SampleFormat> SOURCE_FORMAT =
            key("source.format", DATATYPE, "", "The layout of headerless samples, such as `ci16_le`.");
    static final Key<Double> SAMPLE_RATE =
            key("source.sample-rate", quantity("S/s", 1e-3, 1e12), "", "Overrides the header.");
    static final Key<Double> CENTER = key(
            "source.center-frequency",
            FREQUENCY,
            "",
            "The frequency that appears at zero in the samples. Overrides the header; 0 if neither gives it.");
    static final Key<Double> BANDWIDTH = key(
            "source.bandwidth",
            WIDTH,
            "",
            "The span that the instrument's filter passes. Overrides the header; if neither gives it, the skirts are found in each spectrum.");
    static final Key<Double> CLIP_LEVEL = key(
            "source.clip-level",
            quantity("", 1e-30, 1e29),
            "",
            "The magnitude, in volts or full scale, from which a recorded I or Q counts as clipped. Unset: the rails of an integer format.");
    static final Key<Long> CHANNEL = key("source.channel", whole(0, 63), "0", "The channel of a recording to analyse.");
    static final Key<Long> SKIP =
            key("source.skip", whole(0, 1L << 53), "0", "Samples to pass over at the start of a recording or pipe.");
    static final Key<Boolean> LIVE = key(
            "source.live",
            flag(),
            "false",
            "Whether a pipe comes from a running receiver. It is then never kept waiting, and lists carry the time.");
    static final Key<Double> BUFFER = key(
            "source.buffer",
            quantity("s", 1e-3, 3600),
            "2 s",
            "How far the analysis may fall behind a live source before samples are dropped; at most 2^24 samples.");

    static final Key<Double> DDC_FREQUENCY = key(
            "ddc.frequency",
            FREQUENCY,
            "",
            "The absolute frequency to centre on. Unset: the middle of the source's span.");
    static final Key<Long> DECIMATION = key(
            "ddc.decimation",
            whole(1, Downconverter.MAX_FACTOR),
            "1",
            "Divides the sample rate. Above 1, the middle 0.8 of the new rate is analysed.");

    static final Key<Optional<Long>> LENGTH = key(
            "spectrum.length",
            whole(Periodogram.MIN_LENGTH, 1 << 28).orAuto(),
            "auto",
            "Samples per segment, after decimation. Powers of two are fastest.");
    static final Key<Optional<Long>> AVERAGES =
            key("spectrum.averages", whole(1, 100_000_000).orAuto(), "auto", "Segments per frame.");
    static final Key<String> WINDOW = key(
            "spectrum.window",
            choice(List.of(
                    "hann", "hamming", "blackman", "blackman-harris", "nuttall", "flat-top", "kaiser", "rectangular")),
            "hann",
            "The window for detection and shape fits. Narrow lines are measured without one.");
    static final Key<Double> KAISER_BETA =
            key("spectrum.kaiser-beta", quantity("", 0, 40), "9", "The parameter of the Kaiser window.");

    static final Key<String> MODE =
            key("analysis.mode", choice(List.of("schottky")), "schottky", "The kind of analysis.");
    static final Key<List<Band>> BANDS = key(
            "analysis.bands",
            ValueType.bands(),
            "",
            "Absolute ranges in which lines are wanted. Unset: the whole usable span.");
    static final Key<Optional<Long>> LINES = key(
            "analysis.lines",
            whole(1, 16).orAuto(),
            "auto",
            "Lines per band. A given count keeps the strongest, or makes up the number with tones, significant or not.");
    static final Key<Boolean> REFINE = key(
            "analysis.refine",
            flag(),
            "true",
            "`false` reports the frequencies of harmonic retrieval as published, without the likelihood fit.");
    static final Key<Double> FALSE_ALARMS = key(
            "detection.false-alarms",
            quantity("", 1e-12, 100),
            "0.01",
            "The most lines that noise alone may give per frame, on average.");
    static final Key<String> BASELINE_METHOD =
            key("baseline.method", choice(List.of("brpls")), "brpls", "How the noise floor is found.");
    static final Key<Double> RESONANCE = key(
            "baseline.min-width",
            WIDTH,
            "",
            "The full width of the narrowest hump of the noise floor; anything narrower is a line. Unset: a twentieth of the span.");

    static final Key<Long> SEED =
            key("simulation.seed", whole(0, Long.MAX_VALUE), "1", "The same seed gives the same samples.");
    static final Key<Boolean> PACED = key(
            "simulation.paced", flag(), "true", "Whether `run` gets the samples in real time, as from a live source.");
    static final Key<Double> DURATION = key(
            "simulation.duration",
            TIME,
            "",
            "When the samples end. Unset: never for `run`; for `simulate`, after `run.frames` frames, or one.");
    static final Key<Double> NOISE = key(
            "simulation.noise-density",
            quantity("", 0, 1e6),
            "1e-11",
            "The amplifier's white noise, in full scale² per Hz.");
    static final Key<Double> RESONATOR =
            key("simulation.resonator.frequency", FREQUENCY, "", "The resonance. Unset: the source's centre.");
    static final Key<Double> RESONATOR_WIDTH = key(
            "simulation.resonator.width",
            WIDTH,
            "",
            "Its full width at half power. Unset: a fifth of the sample rate.");
    static final Key<Double> RESONATOR_HEIGHT = key(
            "simulation.resonator.height",
            quantity("", 0, 1e6),
            "10",
            "Its noise density on resonance, over the amplifier's.");
    static final Key<Double> SLIP = key(
            "simulation.slip-factor",
            quantity("", -1, 1),
            "0.1",
            "The ring's η: relative spread of frequency over that of momentum.");
    static final Key<Double> CHARGE_POWER = key(
            "simulation.charge-power",
            quantity("", 1e-40, 1e6),
            "1e-10",
            "The power, in full scale², that one elementary charge gives at a harmonic on resonance.");
    static final Key<Long> ADC_BITS = key(
            "simulation.adc-bits", whole(0, 24), "14", "The converter's resolution; 0 for neither steps nor rails.");
    static final Key<Double> ION_REVOLUTION = key(
            "simulation.ion.NAME.revolution-frequency",
            WIDTH,
            "",
            "Adds a species, with a line at each harmonic in the span. NAME is any label without dots.");
    static final Key<Long> ION_CHARGE = key("simulation.ion.NAME.charge", whole(1, 200), "1", "Its charge state.");
    static final Key<Long> ION_COUNT = key(
            "simulation.ion.NAME.count",
            whole(1, 1_000_000_000_000_000L),
            "1",
            "How many are stored at first. One ion gives a tone.");
    static final Key<Double> ION_SPREAD = key(
            "simulation.ion.NAME.momentum-spread",
            quantity("", 0, 0.1),
            "0",
            "Their relative rms momentum spread; 0 gives a tone.");
    static final Key<Double> ION_HALF_LIFE =
            key("simulation.ion.NAME.half-life", TIME, "", "In the laboratory. Unset: stable.");

    private Keys() {}

    private static <T> Key<T> key(String name, ValueType<T> type, String fallback, String help) {
        Key<T> key = new Key<>(name, type, fallback, help);
        DECLARED.add(key);
        return key;
    }

    static List<Key<?>> all() {
        return List.copyOf(DECLARED);
    }
}
