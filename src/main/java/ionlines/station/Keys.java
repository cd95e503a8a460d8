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
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The settings, with {@link TrapKeys} and {@link DeviceKeys}. Parsing, {@code check} and the reference page all come from these declarations. */
final class Keys {
    private static final KeyList DECLARED = new KeyList();
    private static final ValueType<Double> FREQUENCY = quantity("Hz", -1e12, 1e12);
    private static final ValueType<Double> WIDTH = quantity("Hz", 1e-3, 1e12);
    private static final ValueType<Double> TIME = quantity("s", 1e-9, 1e9);
    private static final ValueType<SampleFormat> DATATYPE = new ValueType<>(
            "a SigMF datatype: c or r; f64, f32, i32, i16, i8, u32, u16 or u8; _le or _be",
            entry -> SampleFormat.parse(entry.value().split("#", 2)[0])
                    .orElseThrow(() -> new IllegalArgumentException("is not known")),
            SampleFormat::label);

    static final Key<String> STATION_NAME =
            DECLARED.key("station.name", ValueType.text(200), "ionlines", "Names the station in every list.");
    static final Key<Long> RUN_FRAMES =
            DECLARED.key("run.frames", whole(0, Long.MAX_VALUE), "0", "`run` ends after this many lists; 0 for never.");

    static final Key<String> SOURCE_TYPE = DECLARED.key(
            "source.type",
            choice(List.of("simulator", "file", "stdin", "directory", "fpga", "hackrf")),
            "",
            "Where `run` gets its samples; `file` if only `source.path` is set.");
    static final Key<Path> SOURCE_PATH =
            DECLARED.key("source.path", ValueType.path(), "", "The recording, a folder of them, or a named pipe.");
    static final Key<SampleFormat> SOURCE_FORMAT =
            DECLARED.key("source.format", DATATYPE, "", "The layout of headerless samples, such as `ci16_le`.");
    static final Key<Double> SAMPLE_RATE =
            DECLARED.key("source.sample-rate", quantity("S/s", 1e-3, 1e12), "", "Overrides the header.");
    static final Key<Double> CENTER = DECLARED.key(
            "source.center-frequency",
            FREQUENCY,
            "",
            "The frequency that appears at zero in the samples. Tunes a device. Overrides a header; 0 if neither gives it.");
    static final Key<Double> BANDWIDTH = DECLARED.key(
            "source.bandwidth",
            WIDTH,
            "",
            "The span that the instrument's filter passes. Overrides the header; if neither gives it, the filter's skirts are analysed too.");
    static final Key<Double> CLIP_LEVEL = DECLARED.key(
            "source.clip-level",
            quantity("", 1e-30, 1e29),
            "",
            "The magnitude, in volts or full scale, from which a recorded I or Q counts as clipped. Unset: the rails of an integer format.");
    static final Key<Long> CHANNEL =
            DECLARED.key("source.channel", whole(0, 63), "0", "The channel of a recording or an FPGA to analyse.");
    static final Key<Long> CHANNELS = DECLARED.key(
            "source.channels",
            whole(1, 64),
            "",
            "How many channels headerless samples interleave. Unset: one, or in comb mode one per offset.");
    static final Key<Long> SKIP = DECLARED.key(
            "source.skip",
            whole(0, 1L << 53),
            "0",
            "Samples to pass over at the start of a recording or pipe, or of each recorded shot.");
    static final Key<Boolean> LIVE = DECLARED.key(
            "source.live",
            flag(),
            "false",
            "Whether a pipe comes from a running receiver. It is then never kept waiting, and lists carry the time.");
    static final Key<Double> BUFFER = DECLARED.key(
            "source.buffer",
            quantity("s", 1e-3, 3600),
            "2 s",
            "How far the analysis may fall behind a live source before samples are dropped; at most 2^24 samples.");

    static final Key<Double> DDC_FREQUENCY = DECLARED.key(
            "ddc.frequency",
            FREQUENCY,
            "",
            "The absolute frequency to centre on. Unset: the middle of the source's span.");
    static final Key<Long> DECIMATION = DECLARED.key(
            "ddc.decimation",
            whole(1, Downconverter.MAX_FACTOR),
            "1",
            "Divides the sample rate. Above 1, the middle 0.8 of the new rate is analysed.");

    static final Key<Optional<Long>> LENGTH = DECLARED.key(
            "spectrum.length",
            whole(Periodogram.MIN_LENGTH, 1 << 28).orAuto(),
            "auto",
            "Samples per segment, after decimation. Powers of two are fastest.");
    static final Key<Optional<Long>> AVERAGES =
            DECLARED.key("spectrum.averages", whole(1, 100_000_000).orAuto(), "auto", "Segments per frame.");
    static final Key<String> WINDOW = DECLARED.key(
            "spectrum.window",
            choice(List.of(
                    "hann", "hamming", "blackman", "blackman-harris", "nuttall", "flat-top", "kaiser", "rectangular")),
            "hann",
            "The window for detection and shape fits. Narrow lines are measured without one.");
    static final Key<Double> KAISER_BETA =
            DECLARED.key("spectrum.kaiser-beta", quantity("", 0, 40), "9", "The parameter of the Kaiser window.");

    static final Key<Long> SHOT_LENGTH =
            DECLARED.key("shot.length", whole(2, 1 << 24), "", "Samples per shot. Unset: a recording is one shot.");
    static final Key<Long> SHOT_AVERAGES = DECLARED.key(
            "shot.averages", whole(1, 100_000_000), "1", "Shots that are averaged, sample by sample, for one list.");

    static final Key<String> MODE = DECLARED.key(
            "analysis.mode",
            choice(List.of("schottky", "transient", "comb")),
            "schottky",
            "Noise lines of a ring, decaying oscillations, or pulses at pickups.");
    static final Key<List<Band>> BANDS = DECLARED.key(
            "analysis.bands",
            ValueType.bands(),
            "",
            "Absolute ranges in which lines are wanted. Unset: the whole usable span.");
    static final Key<List<Band>> EXCLUDE = DECLARED.key(
            "analysis.exclude",
            ValueType.bands(),
            "",
            "Absolute ranges, such as those of known spurs, that give no lines and do not shape the floor.");
    static final Key<Boolean> CUT_PULSES = DECLARED.key(
            "analysis.cut-pulses",
            flag(),
            "true",
            "Whether Schottky mode cuts out irregular pulses, such as a kicker's or bad samples.");
    static final Key<Optional<Long>> LINES = DECLARED.key(
            "analysis.lines",
            whole(1, 16).orAuto(),
            "auto",
            "Lines per band. A given count keeps the strongest, or makes up the number with tones, significant or not.");
    static final Key<Boolean> REFINE = DECLARED.key(
            "analysis.refine",
            flag(),
            "true",
            "`false` reports what harmonic retrieval or diagonalization gives, without the likelihood fit.");
    static final Key<Optional<Long>> HELPERS = DECLARED.key(
            "analysis.helpers",
            whole(0, 64).orAuto(),
            "auto",
            "Threads that analyse frames side by side, each with a frame's memory; the lists are the same. `auto`: one per core, up to 8.");
    static final Key<Double> FALSE_ALARMS = DECLARED.key(
            "detection.false-alarms",
            quantity("", 1e-12, 100),
            "0.01",
            "The most lines that noise alone may give per frame, on average.");
    static final Key<Double> RESONANCE = DECLARED.key(
            "baseline.min-width",
            WIDTH,
            "",
            "The full width of the narrowest hump of the noise floor; anything narrower is a line. Unset: a twentieth of the span.");

    static final Key<Long> SEED =
            DECLARED.key("simulation.seed", whole(0, Long.MAX_VALUE), "1", "The same seed gives the same samples.");
    static final Key<Boolean> PACED = DECLARED.key(
            "simulation.paced", flag(), "true", "Whether `run` gets the samples in real time, as from a live source.");
    static final Key<Double> DURATION = DECLARED.key(
            "simulation.duration",
            TIME,
            "",
            "When the samples end. Unset: never for `run`; for `simulate`, after `run.frames` frames, or one.");
    static final Key<Double> NOISE = DECLARED.key(
            "simulation.noise-density",
            quantity("", 0, 1e6),
            "1e-11",
            "The amplifier's white noise, in full scale² per Hz.");
    static final Key<Double> RESONATOR =
            DECLARED.key("simulation.resonator.frequency", FREQUENCY, "", "The resonance. Unset: the source's centre.");
    static final Key<Double> RESONATOR_WIDTH = DECLARED.key(
            "simulation.resonator.width",
            WIDTH,
            "",
            "Its full width at half power. Unset: a fifth of the sample rate.");
    static final Key<Double> RESONATOR_HEIGHT = DECLARED.key(
            "simulation.resonator.height",
            quantity("", 0, 1e6),
            "10",
            "Its noise density on resonance, over the amplifier's.");
    static final Key<Double> SLIP = DECLARED.key(
            "simulation.slip-factor",
            quantity("", -1, 1),
            "0.1",
            "The ring's η: relative spread of frequency over that of momentum.");
    static final Key<Double> CHARGE_POWER = DECLARED.key(
            "simulation.charge-power",
            quantity("", 1e-40, 1e6),
            "1e-10",
            "The power, in full scale², that one elementary charge gives at a harmonic on resonance.");
    static final Key<Long> ADC_BITS = DECLARED.key(
            "simulation.adc-bits", whole(0, 24), "14", "The converter's resolution; 0 for neither steps nor rails.");
    static final Key<Double> ION_REVOLUTION = DECLARED.key(
            "simulation.ion.NAME.revolution-frequency",
            WIDTH,
            "",
            "Adds a species, of this revolution or oscillation frequency. NAME is any label without dots.");
    static final Key<Long> ION_CHARGE =
            DECLARED.key("simulation.ion.NAME.charge", whole(1, 200), "1", "Its charge state.");
    static final Key<Long> ION_COUNT = DECLARED.key(
            "simulation.ion.NAME.count",
            whole(1, 1_000_000_000_000_000L),
            "1",
            "How many are stored at first. One ion gives a tone.");
    static final Key<Double> ION_SPREAD = DECLARED.key(
            "simulation.ion.NAME.momentum-spread",
            quantity("", 0, 0.1),
            "0",
            "Their relative rms momentum spread; 0 gives a tone.");
    static final Key<Double> ION_HALF_LIFE = DECLARED.key(
            "simulation.ion.NAME.half-life",
            TIME,
            "",
            "In the laboratory; in a trap, that of the signal's amplitude. Unset: stable.");
    static final Key<Double> ION_TAIL_SHARE = DECLARED.key(
            "simulation.ion.NAME.tail-share",
            quantity("", 0, 1),
            "0",
            "The share of them that lie in a tail beside the line's core.");
    static final Key<Double> ION_TAIL_LENGTH = DECLARED.key(
            "simulation.ion.NAME.tail-length",
            quantity("", -0.01, 0.01),
            "-5 ppm",
            "The relative change of frequency over which that tail falls by a factor of e; negative for a tail below the core.");
    static final Key<Long> FRAGMENTS = DECLARED.key(
            "simulation.fragments.species",
            whole(0, 2000),
            "0",
            "Adds so many made-up species, of 3 to 5000 ions of charge 30 each.");
    static final Key<Double> FRAGMENTS_REVOLUTION = DECLARED.key(
            "simulation.fragments.revolution-frequency",
            WIDTH,
            "",
            "The one for which the ring is isochronous. A fragment's line is wider the further it lies from there.");
    static final Key<Double> FRAGMENTS_RANGE = DECLARED.key(
            "simulation.fragments.range",
            quantity("", 0, 0.5),
            "2%",
            "How far their revolution frequencies lie to either side.");
    static final Key<Double> FRAGMENTS_SPREAD = DECLARED.key(
            "simulation.fragments.momentum-spread",
            quantity("", 0, 0.1),
            "0.02%",
            "Their relative rms momentum spread.");
    static final Key<List<Band>> SHELVES = DECLARED.key(
            "simulation.shelf.bands", ValueType.bands(), "", "Ranges in which the receiver's gain differs.");
    static final Key<Double> SHELF_GAIN = DECLARED.key(
            "simulation.shelf.gain", quantity("dB", -60, 60), "1 dB", "By how much. A negative gain makes a notch.");
    static final Key<Double> RIPPLE_DEPTH = DECLARED.key(
            "simulation.ripple.depth", quantity("dB", 0, 20), "0 dB", "A cable's standing wave, from crest to trough.");
    static final Key<Double> RIPPLE_PERIOD =
            DECLARED.key("simulation.ripple.period", WIDTH, "", "Its period. Unset: a thirtieth of the sample rate.");
    static final Key<Double> PULSE_RATE = DECLARED.key(
            "simulation.pulse.rate", quantity("Hz", 0, 1e6), "0 Hz", "Stray pulses per second, at random times.");
    static final Key<Double> PULSE_HEIGHT =
            DECLARED.key("simulation.pulse.height", quantity("", 0, 1e6), "0.8", "Their height, in full scale.");
    static final Key<Double> PULSE_LENGTH = DECLARED.key(
            "simulation.pulse.length",
            quantity("s", 0, 1),
            "0 s",
            "The time in which each rings down by a factor of e, as a kicker's does; 0 for one bad sample.");
    static final Key<Double> OFFSET = DECLARED.key(
            "simulation.offset",
            quantity("", -1, 1),
            "0",
            "The converter's offset, in full scale, which is a line at zero frequency.");
    static final Key<Double> MIRROR = DECLARED.key(
            "simulation.mirror",
            quantity("", 0, 0.1),
            "0",
            "The power of the mixer's mirror image of each line, over the line's own.");

    private Keys() {}

    static List<Key<?>> all() {
        return Stream.of(
                        DECLARED.all(),
                        RecordingKeys.all(),
                        PhysicsKeys.all(),
                        TrapKeys.all(),
                        DeviceKeys.all(),
                        SinkKeys.all())
                .flatMap(List::stream)
                .toList();
    }
}
