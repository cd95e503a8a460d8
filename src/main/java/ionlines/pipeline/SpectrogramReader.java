package ionlines.pipeline;

import ionlines.model.InputException;
import ionlines.model.StoredSpectrogram;
import ionlines.stack.Injection;
import ionlines.stack.SpectrogramCutter;
import ionlines.stack.StackGrid;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** Reads ready-made spectrograms, each of which is an injection. */
final class SpectrogramReader implements InjectionReader {
    private final Function<Path, StoredSpectrogram> reading;
    private final SpectrogramCutter cutter;

    /** The first file sets the grid for all. */
    SpectrogramReader(Function<Path, StoredSpectrogram> reading, Path first) {
        this.reading = reading;
        try {
            cutter = new SpectrogramCutter(reading.apply(first));
        } catch (IllegalArgumentException e) {
            throw new InputException(first + ": " + e.getMessage(), e);
        }
    }

    @Override
    public Optional<StackGrid> grid() {
        return Optional.of(cutter.grid());
    }

    @Override
    public void read(List<Path> unit, Taker taker) throws InterruptedException {
        Optional<Injection> injection = cutter.injection(reading.apply(unit.get(0)));
        if (injection.isPresent()) {
            taker.add(injection.get());
        } else {
            taker.unlike();
        }
    }
}
