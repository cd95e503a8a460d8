package ionlines.setup.source;

import ionlines.config.Configuration;
import ionlines.config.KeyGroup;
import ionlines.pipeline.Pipeline;
import ionlines.pipeline.Pipelines;
import java.io.InputStream;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;

/** One value of {@code source.type}: its keys, and how to open it. Problems go to the configuration. */
public interface SourceType {
    /** Returns the word that chooses it. */
    String name();

    /** Returns the keys that are in force with it, besides those that all sources share. */
    List<KeyGroup> keys();

    /** Hands each of its streams to {@code planner}, without touching a device. */
    Pipelines open(Configuration config, InputStream stdin, Function<Input, Pipeline> planner);

    /** Tells whether a reload may close it, and open it again with other settings. It then has one stream. */
    default boolean tunable() {
        return false;
    }

    /** Returns a stream that {@code check --speed} can read at full speed, again and again, if it has one. */
    default Optional<Supplier<Input>> replay(Configuration config) {
        return Optional.empty();
    }

    /** Returns what {@code device selftest} runs, if it is a device. */
    default Optional<Selftest> selftest(Configuration config) {
        return Optional.empty();
    }

    /** The checks of a device. */
    interface Selftest {
        /** Gives each result as a line of text, and tells whether all passed. */
        boolean run(Consumer<String> out);
    }
}
