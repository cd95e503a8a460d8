package ionlines.setup.source;

import ionlines.config.Configuration;
import ionlines.config.KeyGroup;
import ionlines.pipeline.Pipeline;
import ionlines.pipeline.Pipelines;
import java.io.InputStream;
import java.util.List;
import java.util.function.Function;

/** Raw samples on standard input. */
public final class StdinType implements SourceType {
    @Override
    public String name() {
        return "stdin";
    }

    @Override
    public List<KeyGroup> keys() {
        return List.of();
    }

    @Override
    public Pipelines open(Configuration config, InputStream stdin, Function<Input, Pipeline> planner) {
        return Pipelines.of(List.of(() -> planner.apply(Inputs.standardInput(config, stdin))));
    }
}
