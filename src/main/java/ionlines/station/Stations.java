package ionlines.station;

import ionlines.model.InputException;
import ionlines.upstream.Health;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** What a service runs: one station, or one for each stream that a source holds. */
interface Stations extends AutoCloseable {
    /** Returns the next station, which the caller closes; nothing at the end. It may wait. */
    Optional<Station> next(Health health) throws InterruptedException;

    /** Tells whether samples come at their own pace. */
    boolean live();

    /** Hears that the current station's lists are stored up to this sample. */
    default void stored(long resumeIndex) {}

    /** Hears that the current station has ended and its lists are stored. Throws a failure that must end the run. */
    default void ended(Optional<InputException> failure) {
        if (failure.isPresent()) {
            throw failure.get();
        }
    }

    /** Counts the times that it has looked for a recording. */
    default long looks() {
        return 0;
    }

    /** Ends all waiting. Any thread may call it. */
    default void stop() {}

    @Override
    void close();

    /** Opens the first at once, so that its problems show before anything starts. */
    static Stations of(List<Supplier<Station>> plans) {
        Station first = plans.get(0).get();
        return new Stations() {
            private int given;

            @Override
            public Optional<Station> next(Health health) {
                int number = given++;
                return number >= plans.size()
                        ? Optional.empty()
                        : Optional.of(number == 0 ? first : plans.get(number).get());
            }

            @Override
            public boolean live() {
                return first.live();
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
