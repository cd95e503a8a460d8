package ionlines.setup.source;

import ionlines.config.Configuration;
import ionlines.config.KeyGroup;
import ionlines.pipeline.Pipeline;
import ionlines.pipeline.Pipelines;
import ionlines.setup.keys.SourceKeys;
import java.io.EOFException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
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
        Path path = config.get(SourceKeys.PATH);
        if (path.toString().equals("-")) {
            return new StdinType().open(config, stdin, planner);
        }
        List<Supplier<Input>> inputs = Inputs.of(config, List.of(path), stdin, Inputs.stationJoining(config));
        boolean livePipe = config.get(SourceKeys.LIVE) && Inputs.isPipe(path);
        return Pipelines.of(
                inputs.stream()
                        .<Supplier<Pipeline>>map(input -> () -> planner.apply(input.get()))
                        .toList(),
                () -> {
                    if (livePipe) {
                        throw new UncheckedIOException(
                                path + ": its writer has ended, though source.live is set; see why it has, and set"
                                        + " source.reopen = true to wait for the next",
                                new EOFException());
                    }
                });
    }

    @Override
    public Optional<Supplier<Input>> replay(Configuration config) {
        return Inputs.replay(config);
    }
}
