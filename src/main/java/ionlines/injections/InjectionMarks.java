package ionlines.injections;

import ionlines.model.SampleBlock;
import ionlines.model.StreamInfo;
import java.util.Optional;
import java.util.function.Consumer;

/** Passes a stream's blocks on, with the triggers that they should have. Not thread-safe. */
public interface InjectionMarks {
    void accept(SampleBlock block);

    /** Passes on what it has held back, at the stream's end. */
    default void finish() {}

    /** Tells whether the blocks that it passes on are copies. */
    default boolean copies() {
        return false;
    }

    /** Tells whether it was to find the injections, and has found none so far. */
    default boolean foundNone() {
        return false;
    }

    /**
     * Without a search, the source's own triggers are all there is.
     *
     * @param blockSamples the most that {@code next} takes at once
     * @param missed hears of each injection that is only suspected, a little after it
     */
    static InjectionMarks of(
            Optional<InjectionSearch> search,
            StreamInfo stream,
            int blockSamples,
            Consumer<SampleBlock> next,
            Runnable missed) {
        return search.<InjectionMarks>map(own -> own.marks()
                        ? new FoundMarks(own, stream, blockSamples, next)
                        : new Suspicion(own, stream, next, missed))
                .orElse(next::accept);
    }
}
