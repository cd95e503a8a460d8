package ionlines.setup;

import static ionlines.config.ValueType.choice;

import ionlines.config.Configuration;
import ionlines.config.Effect;
import ionlines.config.Key;
import ionlines.config.KeyGroup;
import ionlines.setup.keys.SourceKeys;
import ionlines.setup.source.DirectoryType;
import ionlines.setup.source.FileType;
import ionlines.setup.source.SourceType;
import ionlines.setup.source.StdinType;
import ionlines.setup.source.fpga.FpgaType;
import ionlines.setup.source.hackrf.HackRfType;
import ionlines.setup.source.simulator.SimulatorType;
import ionlines.setup.source.soapy.SoapyType;
import ionlines.setup.source.zmq.ZmqType;
import java.util.List;
import java.util.Optional;

/** The types of source, and the key that chooses among them. */
final class Sources {
    static final List<SourceType> TYPES = List.of(
            new SimulatorType(),
            new FileType(),
            new StdinType(),
            new DirectoryType(),
            new FpgaType(),
            new HackRfType(),
            new ZmqType(),
            new SoapyType());

    static final KeyGroup GROUP = new KeyGroup(SourceKeys.GROUP.title(), Effect.RESTART, config -> true);
    static final Key<String> TYPE = GROUP.key(
            "source.type",
            choice(TYPES.stream().map(SourceType::name).toList()),
            "",
            "Where `run` gets its samples; `file` if only `source.path` is set.");

    private Sources() {}

    /** Throws all problems if the configuration names no source. */
    static SourceType required(Configuration config) {
        Optional<SourceType> type = type(config);
        if (type.isEmpty()) {
            config.require(
                    TYPE, "to say where the samples come from: " + TYPE.type().description());
            config.throwProblems();
        }
        return type.orElseThrow();
    }

    /** Returns nothing if the configuration names no source. */
    static Optional<SourceType> type(Configuration config) {
        String name = config.find(TYPE).orElse(config.find(SourceKeys.PATH).isPresent() ? "file" : "");
        return TYPES.stream().filter(type -> type.name().equals(name)).findAny();
    }
}
