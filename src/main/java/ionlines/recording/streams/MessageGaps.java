package ionlines.recording.streams;

import ionlines.dsp.ArrivalClock;
import ionlines.dsp.ArrivalClock.Messages;
import ionlines.recording.streams.GnuRadioHeader.Time;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Finds where samples are missing among a publisher's messages: by its count, by its radio's time tags, or by the clock. */
final class MessageGaps {
    private final ArrivalClock clock;
    private final Messages messages;
    private OptionalLong nextCount = OptionalLong.empty();
    private boolean broken;
    private @Nullable Time lastTime;

    /** What the clock has found since the last time tag, and the next must not find again. */
    private long timedSamples;

    MessageGaps(ZmqFeed.Settings settings) {
        clock = new ArrivalClock(settings.rateHz(), settings.timeoutS());
        messages = settings.messages();
    }

    /** Hears that an unknown number of samples is missing before the next message. */
    void noteBreak() {
        broken = true;
    }

    /** Returns how many samples are missing, by the place in the message that they come before. Place zero is always there. */
    NavigableMap<Long, Long> of(Optional<GnuRadioHeader> header, long samples, double tagRateHz, double nowS) {
        long first = header.map(GnuRadioHeader::count).orElse(0L);
        long counted = header.isPresent() ? first - nextCount.orElse(first) : 0;
        broken |= !isPlausible(counted);
        NavigableMap<Long, Long> gaps = new TreeMap<>();
        gaps.put(0L, broken ? 0 : counted);
        lastTime = broken ? null : lastTime;
        long timedAt = 0;
        for (Time time : header.map(GnuRadioHeader::times).orElse(List.of())) {
            long place = time.count() - first;
            if (place >= 0 && place < samples) {
                OptionalLong missing = missingBefore(time, tagRateHz);
                timedAt = missing.isEmpty() && !broken ? place : timedAt;
                broken |= missing.isEmpty();
                gaps.merge(place, missing.orElse(place > 0 ? 1 : 0), Long::sum);
            }
        }
        // The clock must hear of what is known, or it would find that loss a second time.
        long known = gaps.values().stream().mapToLong(Long::longValue).sum();
        // A count shows that the samples go on, however unevenly they come.
        Messages pace = header.isPresent() && messages == Messages.AUTO ? Messages.CONTINUOUS : messages;
        long timed = clock.missingBefore(samples + known, nowS, broken, pace);
        gaps.merge(timedAt, timed, Long::sum);
        timedSamples += broken ? 0 : timed;
        nextCount = header.isPresent() ? OptionalLong.of(first + samples) : OptionalLong.empty();
        broken = false;
        return gaps;
    }

    /** Returns nothing if there is no earlier tag to compare it with, or if the radio's clock has been set. */
    private OptionalLong missingBefore(Time time, double rateHz) {
        Time last = lastTime;
        long timed = timedSamples;
        lastTime = time;
        timedSamples = 0;
        if (last == null) {
            return OptionalLong.empty();
        }
        double apartS = (time.wholeS() - last.wholeS()) + (time.fractionS() - last.fractionS());
        long missing = Math.round(apartS * rateHz) - (time.count() - last.count());
        return isPlausible(missing)
                ? OptionalLong.of(Math.max(Math.min(1, missing), missing - timed))
                : OptionalLong.empty();
    }

    private static boolean isPlausible(long missing) {
        return missing >= 0 && missing <= Integer.MAX_VALUE;
    }
}
