package ionlines.recording;

import ionlines.model.InputException;
import java.time.Instant;
import java.util.Optional;
import java.util.OptionalDouble;

/** The stretch of time that is wanted from a stream of recordings. */
public record Excerpt(Optional<Moment> start, OptionalDouble durationS) {
    public static final Excerpt WHOLE = new Excerpt(Optional.empty(), OptionalDouble.empty());

    /** A time of day, or else the seconds since the first sample. */
    public record Moment(Optional<Instant> utc, double elapsedS) {}

    /** Is negative for a time of day before the recording. */
    public long firstIndex(Recording first, double rateHz) {
        if (start.isEmpty()) {
            return 0;
        }
        if (start.get().utc().isEmpty()) {
            return indexAt(start.get().elapsedS(), rateHz);
        }
        Instant origin = first.start.orElseThrow(
                () -> new InputException(first.name + ": does not say when it began; give source.start in seconds"));
        return indexAt(Times.seconds(origin, start.get().utc().get()), rateHz);
    }

    public long endIndex(long firstIndex, double rateHz) {
        return durationS.isEmpty()
                ? Long.MAX_VALUE
                : firstIndex + Math.max(1, indexAt(durationS.getAsDouble(), rateHz));
    }

    private static long indexAt(double seconds, double rateHz) {
        return Math.round(Math.max(-0x1p60, Math.min(0x1p60, seconds * rateHz)));
    }
}
