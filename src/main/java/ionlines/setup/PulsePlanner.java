package ionlines.setup;

import ionlines.config.Configuration;
import ionlines.denoise.Denoiser;
import ionlines.model.SampleSource;
import ionlines.setup.keys.ShotKeys;
import ionlines.setup.source.Input;
import ionlines.setup.source.Inputs;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;

/** Fits the keys to the timing of pulses. */
public final class PulsePlanner {
    /** Reads an open source. */
    public interface Reader {
        void read(String name, SampleSource source) throws InterruptedException;
    }

    private final Configuration config;

    public PulsePlanner(Configuration config) {
        this.config = config;
    }

    public Denoiser denoiser() {
        return BaselinePlanner.denoiser(config);
    }

    /** Returns the samples of one trace, if the user has said how many. */
    public long traceSamples() {
        return config.find(ShotKeys.LENGTH).orElse(Long.MAX_VALUE);
    }

    /** Opens each file in turn, and hands it over with its name. Files are never joined, since each is a trace. */
    public void forEachSource(List<Path> paths, InputStream stdin, Reader reader) throws InterruptedException {
        for (Path path : paths) {
            for (Supplier<Input> opener : Inputs.of(config, List.of(path), stdin)) {
                Input input = opener.get();
                config.throwProblems();
                try (SampleSource source = input.source().orElseThrow()) {
                    reader.read(input.name(), source);
                }
            }
        }
    }
}
