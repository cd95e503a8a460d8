package ionlines.station;

import ionlines.analysis.MassScale;
import ionlines.analysis.ShotSettings;
import ionlines.comb.CombFinder;
import ionlines.config.Configuration;
import ionlines.model.Band;
import ionlines.model.InputException;
import ionlines.model.SampleSource;
import ionlines.model.StreamInfo;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;

/** Fits the keys of the trap modes to a stream. Problems go to the configuration. */
final class ShotPlanner {
    private static final int MAX_LENGTH = 1 << 24;
    /** Per sample: the shot, its sum, and the transforms of a mode at their least favourable length. */
    private static final int TRANSIENT_BYTES = 200;

    private static final int COMB_BYTES = 80;
    private static final int COMB_BYTES_PER_CHANNEL = 100;

    private final Configuration config;
    private final StreamInfo stream;
    private final boolean comb;

    ShotPlanner(Configuration config, StreamInfo stream) {
        this.config = config;
        this.stream = stream;
        comb = Mode.of(config) == Mode.COMB;
    }

    /** Shots start at triggers if the configured source has any. A HackRF's only starts its stream. */
    static boolean hasTriggers(Configuration config) {
        String type = Sources.type(config);
        boolean pins = config.find(DeviceKeys.TRIGGER_IN).isPresent()
                || config.find(DeviceKeys.TRIGGER_OUT).isPresent();
        boolean fpga =
                type.equals("fpga") && (pins || config.get(DeviceKeys.FPGA_TRIGGER) || Devices.takesBoardShots(config));
        return type.equals("simulator") || fpga || (type.equals("hackrf") && pins);
    }

    static Optional<MassScale> massScale(Configuration config) {
        return config.find(TrapKeys.REFERENCES).map(references -> {
            if (Mode.of(config) == Mode.SCHOTTKY) {
                config.problem(
                        TrapKeys.REFERENCES,
                        "holds for traps, not for the harmonics of a ring; remove it, or set analysis.mode");
            }
            String name = config.find(TrapKeys.LAW).orElse(Mode.of(config) == Mode.COMB ? "electrostatic" : "icr");
            MassScale.Law law =
                    MassScale.Law.valueOf(name.toUpperCase(Locale.ROOT).replace('-', '_'));
            if (references.size() < law.terms()) {
                config.problem(TrapKeys.REFERENCES, "two terms need two references; add one, or set mass.law = icr");
            }
            return new MassScale(law, references, config.get(TrapKeys.TOLERANCE));
        });
    }

    /** Returns settings that are valid if the configuration then has no problems. */
    ShotSettings plan(String sourceName, boolean liveTriggers, Optional<SampleSource.Pieces> pieces, long ringBytes) {
        OptionalLong recordedShot = pieces.filter(SampleSource.Pieces::shots).stream()
                .mapToLong(SampleSource.Pieces::samples)
                .findAny();
        OptionalLong available = recordedShot.isPresent() ? recordedShot : stream.samples();
        if (config.get(Keys.DECIMATION) > 1 || config.find(Keys.DDC_FREQUENCY).isPresent()) {
            config.problem(
                    config.get(Keys.DECIMATION) > 1 ? Keys.DECIMATION : Keys.DDC_FREQUENCY,
                    "a filter would cut off the start of each shot; remove this key, and narrow the search with analysis.bands");
        }
        if (comb
                && (stream.complex()
                        || stream.channels() != config.get(TrapKeys.OFFSETS).size())
                && config.readable(TrapKeys.OFFSETS)) {
            config.problem(
                    TrapKeys.OFFSETS,
                    stream.complex()
                            ? "comb mode needs real samples; from an FPGA, set fpga.decimation = 1"
                            : sourceName + " has " + stream.channels() + " channel(s); give one offset for each");
        }
        if (stream.samples().isEmpty()
                && (liveTriggers || Set.of("fpga", "hackrf").contains(Sources.type(config)) || config.get(Keys.LIVE))) {
            config.require(Keys.SHOT_LENGTH, "to cut a live stream into shots");
        }
        long bytesPerSample = comb ? COMB_BYTES + (long) COMB_BYTES_PER_CHANNEL * stream.channels() : TRANSIENT_BYTES;
        int maxLength = (int) Math.max(
                0, Math.min(MAX_LENGTH, (Runtime.getRuntime().maxMemory() * 3 / 4 - ringBytes) / bytesPerSample));
        long length = config.find(Keys.SHOT_LENGTH).orElse(available.orElse(0));
        if (length > maxLength) {
            config.problem(
                    Keys.SHOT_LENGTH,
                    "a shot of " + length + " samples is more than the " + maxLength
                            + " that fit into memory and the limit of 2^24; set a lower shot.length, or raise -Xmx in JAVA_OPTS");
        }
        ShotSettings settings = new ShotSettings(
                comb ? Optional.of(TrapKeys.comb(config)) : Optional.empty(),
                (int) Math.min(length, maxLength),
                maxLength,
                config.get(Keys.SHOT_AVERAGES).intValue(),
                liveTriggers || recordedShot.isPresent(),
                bands(length),
                config.find(Keys.EXCLUDE).orElse(List.of()),
                config.get(Keys.FALSE_ALARMS),
                config.get(Keys.LINES).orElse(0L).intValue(),
                config.get(Keys.REFINE),
                config.get(TrapKeys.DISCRIMINATOR));
        int least = ShotSettings.minLength(comb);
        if (config.find(Keys.SHOT_LENGTH).isPresent() && length < least) {
            config.problem(Keys.SHOT_LENGTH, "this mode needs " + least + " samples or more");
        } else if (available.orElse(Long.MAX_VALUE) < Math.max(length, least)) {
            config.problem(new InputException(sourceName + ": " + settings.tooShort(stream, available.orElseThrow())));
        }
        return settings;
    }

    private List<Band> bands(long length) {
        double rateHz = stream.sampleRateHz();
        double lowestHz = length < ShotSettings.minLength(true) ? 0 : CombFinder.MIN_TURNS * rateHz / length;
        Band span = comb ? new Band(lowestHz, CombFinder.MAX_FREQUENCY * rateHz) : stream.span();
        List<Band> bands = SchottkyPlanner.bands(config, span);
        return bands.isEmpty()
                ? List.of(span)
                : bands.stream().map(span::intersect).toList();
    }
}
