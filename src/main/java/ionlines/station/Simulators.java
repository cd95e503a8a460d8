package ionlines.station;

import ionlines.comb.Comb;
import ionlines.config.Configuration;
import ionlines.simulation.Faults;
import ionlines.simulation.Fragments;
import ionlines.simulation.SimulatedSource;
import ionlines.simulation.SimulationSettings;
import ionlines.simulation.Simulator;
import ionlines.simulation.TrapSettings;
import ionlines.simulation.TrapSimulator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Opens the simulator that suits the mode: a ring, or a trap. Problems go to the configuration. */
final class Simulators {
    private static final double RATE_HZ = 2.5e6;

    private final Configuration config;
    private final double rateHz;
    private final boolean paced;
    private final OptionalLong samples;
    /** The labels of the ions that have a frequency. */
    private final List<String> ions;

    private Simulators(Configuration config, boolean paced, OptionalLong samples) {
        this.config = config;
        this.paced = paced;
        rateHz = config.find(Keys.SAMPLE_RATE).orElse(RATE_HZ);
        this.samples = config.find(Keys.DURATION)
                .map(seconds -> OptionalLong.of(Math.round(seconds * rateHz)))
                .orElse(samples);
        config.labels(Keys.ION_REVOLUTION)
                .forEach(name -> config.require(Keys.ION_REVOLUTION.labelled(name), "for every ion"));
        ions = config.labels(Keys.ION_REVOLUTION).stream()
                .filter(name -> config.find(Keys.ION_REVOLUTION.labelled(name)).isPresent())
                .toList();
    }

    /** The simulator ends after {@code samples}, unless the configuration gives a duration. */
    static Optional<SimulatedSource> open(Configuration config, boolean paced, OptionalLong samples) {
        Simulators simulators = new Simulators(config, paced, samples);
        if (Mode.of(config) == Mode.SCHOTTKY) {
            return Sources.opened(config, simulators::ring);
        }
        config.require(Keys.SHOT_LENGTH, "to simulate a trap");
        // A recording has no triggers, so its shots follow each other.
        return config.find(Keys.SHOT_LENGTH)
                .flatMap(length -> Sources.opened(config, () -> simulators.trap(length.intValue(), samples.isEmpty())));
    }

    private double halfLifeS(String ion) {
        return config.find(Keys.ION_HALF_LIFE.labelled(ion)).orElse(Double.POSITIVE_INFINITY);
    }

    private SimulatedSource ring() {
        double centerHz = config.find(Keys.CENTER).orElse(0.0);
        double resonatorHz = config.find(Keys.RESONATOR).orElse(centerHz);
        // A resonance outside the sampled band would fold into it; such a resonator adds no noise here.
        boolean inBand = Math.abs(resonatorHz - centerHz) <= rateHz / 2;
        return new Simulator(new SimulationSettings(
                rateHz,
                centerHz,
                Sources.optional(config, Keys.BANDWIDTH),
                samples,
                paced,
                config.get(Keys.SEED),
                config.get(Keys.CHARGE_POWER),
                config.get(Keys.NOISE),
                resonatorHz,
                config.find(Keys.RESONATOR_WIDTH).orElse(rateHz / 5),
                inBand ? config.get(Keys.RESONATOR_HEIGHT) : 0,
                config.get(Keys.ADC_BITS).intValue(),
                Stream.concat(ions.stream().map(this::ion), fragments().stream())
                        .toList(),
                faults()));
    }

    private SimulationSettings.Ion ion(String name) {
        double slip = config.get(Keys.SLIP);
        return new SimulationSettings.Ion(
                name,
                config.get(Keys.ION_REVOLUTION.labelled(name)),
                config.get(Keys.ION_CHARGE.labelled(name)).intValue(),
                config.get(Keys.ION_COUNT.labelled(name)),
                Math.abs(slip) * config.get(Keys.ION_SPREAD.labelled(name)),
                halfLifeS(name),
                config.get(Keys.ION_TAIL_SHARE.labelled(name)),
                config.get(Keys.ION_TAIL_LENGTH.labelled(name)));
    }

    private List<SimulationSettings.Ion> fragments() {
        int species = config.get(Keys.FRAGMENTS).intValue();
        if (species > 0) {
            config.require(Keys.FRAGMENTS_REVOLUTION, "to simulate fragments");
        }
        return config.find(Keys.FRAGMENTS_REVOLUTION)
                .map(hz -> new Fragments(
                                species, hz, config.get(Keys.FRAGMENTS_RANGE), config.get(Keys.FRAGMENTS_SPREAD))
                        .ions(config.get(Keys.SEED), config.get(Keys.SLIP)))
                .orElse(List.of());
    }

    private Faults faults() {
        return new Faults(
                config.find(Keys.SHELVES).orElse(List.of()),
                config.get(Keys.SHELF_GAIN),
                config.get(Keys.RIPPLE_DEPTH),
                config.get(Keys.RIPPLE_DEPTH) > 0
                        ? config.find(Keys.RIPPLE_PERIOD).orElse(rateHz / 30)
                        : Double.POSITIVE_INFINITY,
                config.get(Keys.PULSE_RATE),
                config.get(Keys.PULSE_HEIGHT),
                config.get(Keys.PULSE_LENGTH),
                config.get(Keys.OFFSET),
                config.get(Keys.MIRROR));
    }

    private SimulatedSource trap(int length, boolean pauses) {
        Comb comb = TrapKeys.comb(config);
        int pickups = Mode.of(config) == Mode.COMB ? comb.offsets().size() : 0;
        for (String name : ions) {
            if (config.get(Keys.ION_REVOLUTION.labelled(name)) >= rateHz / 2) {
                config.problem(
                        Keys.ION_REVOLUTION.labelled(name), "is beyond half the sample rate; raise source.sample-rate");
            }
        }
        return new TrapSimulator(new TrapSettings(
                rateHz,
                length,
                Math.max(length, pauses ? Math.round(config.get(TrapKeys.SHOT_PERIOD) * rateHz) : 0),
                samples,
                paced,
                config.get(Keys.SEED),
                config.get(Keys.NOISE),
                config.get(Keys.ADC_BITS).intValue(),
                IntStream.range(0, pickups)
                        .mapToObj(c -> new double[] {comb.toothPhase(c, 0), comb.toothPhase(c, 1)})
                        .toList(),
                config.get(TrapKeys.BUNCH),
                config.get(TrapKeys.DIFFUSION),
                ions.stream()
                        .map(name -> new TrapSettings.Ion(
                                name,
                                config.get(Keys.ION_REVOLUTION.labelled(name)),
                                config.get(TrapKeys.ION_AMPLITUDE.labelled(name)),
                                config.get(TrapKeys.ION_PHASE.labelled(name)),
                                Math.log(2) / halfLifeS(name)))
                        .toList()));
    }
}
