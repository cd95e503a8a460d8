package ionlines.setup;

import ionlines.analysis.MassScale;
import ionlines.analysis.ShotSettings;
import ionlines.analysis.Weighing;
import ionlines.comb.CombFinder;
import ionlines.config.Configuration;
import ionlines.config.Key;
import ionlines.model.Band;
import ionlines.model.InputException;
import ionlines.model.SampleSource;
import ionlines.model.StreamInfo;
import ionlines.setup.keys.AnalysisKeys;
import ionlines.setup.keys.CombKeys;
import ionlines.setup.keys.Mode;
import ionlines.setup.keys.ShotKeys;
import ionlines.setup.keys.SpectrumKeys;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;

/** Fits the keys of the trap modes to a stream. Problems go to the configuration. */
final class ShotPlanner {
    private static final int MAX_LENGTH = 1 << 24;
    /** Per sample: the shot, its sum, and the transforms of a mode at their least favourable length. */
    private static final int TRANSIENT_BYTES = 200;

    private static final int COMB_BYTES = 80;
    private static final int COMB_BYTES_PER_CHANNEL = 100;

    private final Configuration config;
    private final StreamInfo stream;
    private final boolean live;
    private final boolean comb;

    ShotPlanner(Configuration config, SampleSource source) {
        this.config = config;
        stream = source.info();
        live = source.live();
        comb = Mode.of(config) == Mode.COMB;
    }

    static Weighing weighing(Configuration config) {
        Optional<Double> unit = config.find(ShotKeys.UNIT_AMPLITUDE);
        if (unit.isPresent() && Mode.of(config) != Mode.TRANSIENT) {
            config.problem(
                    ShotKeys.UNIT_AMPLITUDE,
                    "holds for single ions in a trap; remove it, or set analysis.mode = transient");
        }
        return new Weighing(massScale(config), unit.map(OptionalDouble::of).orElse(OptionalDouble.empty()));
    }

    private static Optional<MassScale> massScale(Configuration config) {
        List<MassScale.Reference> references = config.find(ShotKeys.REFERENCES).orElse(List.of());
        List<Double> constants = config.find(ShotKeys.CONSTANTS).orElse(List.of());
        if (references.isEmpty() && constants.isEmpty()) {
            return Optional.empty();
        }
        Key<?> given = constants.isEmpty() ? ShotKeys.REFERENCES : ShotKeys.CONSTANTS;
        if (Mode.of(config) == Mode.SCHOTTKY) {
            config.problem(given, "holds for traps, not for the harmonics of a ring; remove it, or set analysis.mode");
        }
        // Charges are measured in electrostatic traps.
        boolean electrostatic = Mode.of(config) == Mode.COMB
                || config.find(ShotKeys.UNIT_AMPLITUDE).isPresent();
        String name = config.find(ShotKeys.LAW).orElse(electrostatic ? "electrostatic" : "icr");
        MassScale.Law law = MassScale.Law.valueOf(name.toUpperCase(Locale.ROOT).replace('-', '_'));
        if (constants.isEmpty()) {
            if (references.size() < law.terms()) {
                config.problem(given, "two terms need two references; add one, or set mass.law = icr");
            }
        } else if (!references.isEmpty()) {
            config.problem(given, "stands in the place of mass.references; remove one of the two");
        } else if (constants.size() != law.terms()) {
            config.problem(
                    given,
                    "mass.law = " + name + (law.terms() == 1 ? " takes A alone" : " takes A and B")
                            + "; give that, with a point for decimals, or set another law");
        } else if (constants.get(0) <= 0) {
            config.problem(
                    given, "A must be above zero; it is mass to charge times the frequency in hertz, or its square");
        }
        return Optional.of(new MassScale(law, constants, references, config.get(ShotKeys.TOLERANCE)));
    }

    /** Returns settings that are valid if the configuration then has no problems. */
    ShotSettings plan(String sourceName, boolean liveTriggers, Optional<SampleSource.Pieces> pieces, long ringBytes) {
        OptionalLong recordedShot = pieces.filter(SampleSource.Pieces::shots).stream()
                .mapToLong(SampleSource.Pieces::samples)
                .findAny();
        OptionalLong available = recordedShot.isPresent() ? recordedShot : stream.samples();
        if (config.get(SpectrumKeys.DECIMATION) > 1
                || config.find(SpectrumKeys.DDC_FREQUENCY).isPresent()) {
            config.problem(
                    config.get(SpectrumKeys.DECIMATION) > 1 ? SpectrumKeys.DECIMATION : SpectrumKeys.DDC_FREQUENCY,
                    "a filter would cut off the start of each shot; remove this key, and narrow the search with analysis.bands");
        }
        if (comb
                && (stream.complex()
                        || stream.channels() != config.get(CombKeys.OFFSETS).size())
                && config.readable(CombKeys.OFFSETS)) {
            config.problem(
                    CombKeys.OFFSETS,
                    stream.complex()
                            ? "comb mode needs real samples; from an FPGA, remove source.center-frequency"
                            : sourceName + " has " + stream.channels() + " channel(s); give one offset for each");
        }
        if (stream.samples().isEmpty() && (liveTriggers || live)) {
            config.require(ShotKeys.LENGTH, "to cut a live stream into shots");
        }
        long bytesPerSample = comb ? COMB_BYTES + (long) COMB_BYTES_PER_CHANNEL * stream.channels() : TRANSIENT_BYTES;
        int maxLength = (int) Math.max(
                0, Math.min(MAX_LENGTH, (Runtime.getRuntime().maxMemory() * 3 / 4 - ringBytes) / bytesPerSample));
        long length = config.find(ShotKeys.LENGTH).orElse(available.orElse(0));
        if (length > maxLength) {
            config.problem(
                    ShotKeys.LENGTH,
                    "a shot of " + length + " samples is more than the " + maxLength
                            + " that fit into memory and the limit of 2^24; set a lower shot.length, or raise -Xmx in JAVA_OPTS");
        }
        ShotSettings settings = new ShotSettings(
                comb ? Optional.of(CombKeys.comb(config)) : Optional.empty(),
                (int) Math.min(length, maxLength),
                maxLength,
                config.get(ShotKeys.AVERAGES).intValue(),
                liveTriggers || recordedShot.isPresent(),
                bands(length),
                config.find(AnalysisKeys.EXCLUDE).orElse(List.of()),
                config.get(AnalysisKeys.FALSE_ALARMS),
                config.get(AnalysisKeys.LINES).orElse(0L).intValue(),
                config.get(AnalysisKeys.REFINE),
                config.get(CombKeys.DISCRIMINATOR),
                new ShotSettings.SingleIons(
                        config.get(ShotKeys.FIND_SINGLE_IONS),
                        config.get(ShotKeys.FIND_OVERTONES),
                        config.find(ShotKeys.UNIT_AMPLITUDE).isPresent()));
        int least = ShotSettings.minLength(comb);
        if (config.find(ShotKeys.LENGTH).isPresent() && length < least) {
            config.problem(ShotKeys.LENGTH, "this mode needs " + least + " samples or more");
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
