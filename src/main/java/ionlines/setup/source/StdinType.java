package ionlines.setup.source;

import ionlines.config.Configuration;
import ionlines.config.KeyGroup;
import ionlines.pipeline.Pipeline;
import ionlines.pipeline.Pipelines;
import ionlines.setup.keys.SourceKeys;
import java.io.EOFException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.function.Function;
import org.slf4j.LoggerFactory;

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
        return Pipelines.of(List.of(() -> planner.apply(Inputs.standardInput(config, stdin))), () -> {
            if (config.get(SourceKeys.LIVE)) {
                writerEnded();
            }
        });
    }

    /** A shell has the writer's own status to go by. A service has only ours, and would stay down after a success. */
    private static void writerEnded() {
        String message = "standard input: its writer has ended, though source.live is set; see why it has";
        if (SourceKeys.underService()) {
            throw new UncheckedIOException(message, new EOFException());
        }
        LoggerFactory.getLogger(StdinType.class).warn("{}.", message);
    }
}
