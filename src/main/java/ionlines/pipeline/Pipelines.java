package ionlines.pipeline;

import ionlines.health.Health;
import ionlines.model.InputException;
import ionlines.model.SourceState;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/** What a station runs: one pipeline, or one for each stream that a source holds. */
public interface Pipelines extends AutoCloseable {
    /** Returns the next pipeline, which the caller closes; nothing at the end. It may wait. */
    Optional<Pipeline> next(Health health) throws InterruptedException;

    /** Returns the first pipeline, if it is known before the run. */
    Optional<Pipeline> first();

    /** Returns the rates and sizes that follow from the settings, as name and value. */
    default Map<String, String> derived() {
        return first().orElseThrow().derived();
    }

    /** Tells whether samples come at their own pace. */
    default boolean live() {
        return first().filter(Pipeline::live).isPresent();
    }

    /** Hears that the current pipeline's lists are stored up to this sample. */
    default void stored(long resumeIndex) {}

    /** Hears that the current pipeline has ended and its lists are stored. Throws a failure that must end the run. */
    default void ended(Optional<InputException> failure) {
        if (failure.isPresent()) {
            throw failure.get();
        }
    }

    /** Returns the state of what the streams come from, given that of the current one. Any thread may ask. */
    default SourceState state(SourceState stream) {
        return stream;
    }

    /** Hears that other settings are in force; {@code stacks} if they take files for injections. Any thread may call it. */
    default void reloaded(boolean stacks) {}

    /** Ends all waiting. Any thread may call it. */
    default void stop() {}

    @Override
    void close();

    /** Opens the first at once, so that its problems show before anything starts. */
    static Pipelines of(List<Supplier<Pipeline>> plans) {
        return of(plans, () -> {});
    }

    /** {@code atEnd} runs when each has ended by itself, and may throw to end the run as a failure. */
    static Pipelines of(List<Supplier<Pipeline>> plans, Runnable atEnd) {
        Pipeline first = plans.get(0).get();
        return new Pipelines() {
            private int given;

            @Override
            public Optional<Pipeline> next(Health health) {
                int number = given++;
                return number >= plans.size()
                        ? Optional.empty()
                        : Optional.of(number == 0 ? first : plans.get(number).get());
            }

            @Override
            public Optional<Pipeline> first() {
                return Optional.of(first);
            }

            @Override
            public void ended(Optional<InputException> failure) {
                Pipelines.super.ended(failure);
                atEnd.run();
            }

            @Override
            public void close() {
                if (given == 0) {
                    first.close();
                }
            }
        };
    }
}
