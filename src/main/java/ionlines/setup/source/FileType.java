package ionlines.setup.source;

import ionlines.config.Configuration;
import ionlines.config.KeyGroup;
import ionlines.pipeline.Pipeline;
import ionlines.pipeline.Pipelines;
import ionlines.setup.keys.SourceKeys;
import java.io.InputStream;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;

/** A recording, a folder of them as it is now, or a named pipe. */
public final class FileType implements SourceType {
    @Override
    public String name() {
        return "file";
    }

    @Override
    public List<KeyGroup> keys() {
        return List.of();
    }

    @Override
    public Pipelines open(Configuration config, InputStream stdin, Function<Input, Pipeline> planner) {
        config.require(SourceKeys.PATH, "for source.type = file");
        if (config.find(SourceKeys.PATH).isEmpty()) {
            config.throwProblems();
        }
        List<Supplier<Input>> inputs = Inputs.of(config, List.of(config.get(SourceKeys.PATH)), stdin);
        return Pipelines.of(inputs.stream()
                .<Supplier<Pipeline>>map(input -> () -> planner.apply(input.get()))
                .toList());
    }

    @Override
    public Optional<Supplier<Input>> replay(Configuration config) {
        return Inputs.replay(config);
    }
}
