package ionlines.recording;

import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Times and sample rates, as recorders write them. A time without a zone is taken as UTC. */
public final class Times {
    private static final int MAX_DIGITS = 15;

    private Times() {}

    /** Reads ISO 8601, also with a space for the T, without a zone, without the zone's colon, or finer than 1 ns. */
    public static Optional<Instant> parse(String text) {
        String iso = text.strip()
                .replace(' ', 'T')
                .replaceFirst("([+-]\\d\\d)(\\d\\d)$", "$1:$2")
                .replaceFirst("(\\.\\d{9})\\d+", "$1");
        try {
            OffsetDateTime time = OffsetDateTime.parse(iso.matches(".*([Zz]|[+-]\\d\\d:\\d\\d)") ? iso : iso + "Z");
            return Optional.of(time.toInstant()).filter(found -> time.getYear() > 0 && time.getYear() < 10_000);
        } catch (DateTimeParseException e) {
            return Optional.empty();
        }
    }

    /** Returns nothing for a date that does not exist, which is what a clock that was never set leaves. */
    public static Optional<Instant> of(int year, int month, int day, int hour, int minute, double seconds) {
        if (year < 1950 || year > 9999 || !(seconds >= 0 && seconds < 61)) {
            return Optional.empty();
        }
        try {
            return Optional.of(
                    plus(LocalDateTime.of(year, month, day, hour, minute).toInstant(ZoneOffset.UTC), seconds));
        } catch (DateTimeException e) {
            return Optional.empty();
        }
    }

    /** Finds a time in a name, by a pattern with the groups y, mo, d, h, mi and s. */
    public static Optional<Instant> inName(@Nullable Path path, Pattern pattern) {
        Matcher found = pattern.matcher(path == null ? "" : String.valueOf(path.getFileName()));
        if (!found.find()) {
            return Optional.empty();
        }
        int[] parts = Stream.of("y", "mo", "d", "h", "mi", "s")
                .mapToInt(group -> Integer.parseInt(found.group(group)))
                .toArray();
        return of(parts[0] < 100 ? 2000 + parts[0] : parts[0], parts[1], parts[2], parts[3], parts[4], parts[5]);
    }

    public static Instant plus(Instant time, double seconds) {
        return time.plusNanos(Math.round(seconds * 1e9));
    }

    public static double seconds(Instant from, Instant to) {
        return (double) (to.getEpochSecond() - from.getEpochSecond()) + (to.getNano() - from.getNano()) * 1e-9;
    }

    /**
     * Returns the rate that a rounded sample interval stands for: the one with the fewest digits, as a rate or as an
     * interval, within the relative {@code tolerance}. The plain reciprocal would shift every frequency.
     */
    static double rateHz(double intervalS, double tolerance) {
        for (int digits = 1; digits <= MAX_DIGITS; digits++) {
            MathContext rounding = new MathContext(digits);
            BigDecimal interval = BigDecimal.valueOf(intervalS).round(rounding);
            for (BigDecimal rate : List.of(
                    BigDecimal.valueOf(1 / intervalS).round(rounding),
                    BigDecimal.ONE.divide(interval, MathContext.DECIMAL128))) {
                if (Math.abs(rate.doubleValue() * intervalS - 1) <= tolerance) {
                    return rate.doubleValue();
                }
            }
        }
        return 1 / intervalS;
    }

    /** Returns that rate, unless no sampler could have the interval. */
    public static OptionalDouble plausibleRateHz(double intervalS, double tolerance) {
        return intervalS >= 0.99e-12 && intervalS <= 1e3
                ? OptionalDouble.of(rateHz(intervalS, tolerance))
                : OptionalDouble.empty();
    }
}
