package ionlines.setup.source.fpga;

import ionlines.config.Configuration;
import ionlines.config.KeyGroup;
import ionlines.pipeline.Pipeline;
import ionlines.pipeline.Pipelines;
import ionlines.setup.source.FrontEndKeys;
import ionlines.setup.source.Input;
import ionlines.setup.source.SourceType;
import java.io.InputStream;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** The FPGA core, over USB or a serial port. */
public final class FpgaType implements SourceType {
    @Override
    public String name() {
        return "fpga";
    }

    @Override
    public List<KeyGroup> keys() {
        return List.of(FpgaKeys.GROUP, FrontEndKeys.GROUP);
    }

    @Override
    public boolean tunable() {
        return true;
    }

    @Override
    public Pipelines open(Configuration config, InputStream stdin, Function<Input, Pipeline> planner) {
        return Pipelines.of(List.of(() -> planner.apply(new FpgaPlanner(config).input())));
    }

    @Override
    public Optional<Selftest> selftest(Configuration config) {
        return Optional.of(new FpgaPlanner(config).selftest());
    }
}
