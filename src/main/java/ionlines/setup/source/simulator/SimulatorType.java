package ionlines.setup.source.simulator;

import ionlines.config.Configuration;
import ionlines.config.KeyGroup;
import ionlines.pipeline.Pipeline;
import ionlines.pipeline.Pipelines;
import ionlines.setup.keys.Mode;
import ionlines.setup.keys.ShotKeys;
import ionlines.setup.source.Input;
import ionlines.setup.source.SourceType;
import ionlines.simulation.SimulatedSource;
import java.io.InputStream;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Function;
import java.util.function.Supplier;

/** The simulator that suits the mode: a ring, or a trap. */
public final class SimulatorType implements SourceType {
    /** What messages call it. */
    public static final String NAME = "the simulator";

    @Override
    public String name() {
        return "simulator";
    }

    @Override
    public List<KeyGroup> keys() {
        return List.of(SimulationKeys.GROUP, RingKeys.GROUP, TrapKeys.GROUP);
    }

    @Override
    public boolean tunable() {
        return true;
    }

    @Override
    public Pipelines open(Configuration config, InputStream stdin, Function<Input, Pipeline> planner) {
        return Pipelines.of(List.of(() -> planner.apply(input(config, config.get(SimulationKeys.PACED)))));
    }

    @Override
    public Optional<Supplier<Input>> replay(Configuration config) {
        return Optional.of(() -> input(config, false));
    }

    private static Input input(Configuration config, boolean paced) {
        boolean triggers = Mode.of(config) != Mode.SCHOTTKY || config.isGiven(RingKeys.INJECTION_PERIOD);
        return new Input(NAME, source(config, paced, OptionalLong.empty()), triggers);
    }

    /** The simulator ends after {@code samples}, unless the configuration gives a duration. */
    public static Optional<SimulatedSource> source(Configuration config, boolean paced, OptionalLong samples) {
        Simulation simulation = Simulation.of(config, paced, samples);
        if (Mode.of(config) == Mode.SCHOTTKY) {
            return Input.opened(config, new RingPlanner(config, simulation)::ring);
        }
        config.require(ShotKeys.LENGTH, "to simulate a trap");
        // A recording has no triggers, so its shots follow each other.
        return config.find(ShotKeys.LENGTH)
                .flatMap(length -> Input.opened(
                        config, () -> new TrapPlanner(config, simulation).trap(length.intValue(), samples.isEmpty())));
    }
}
