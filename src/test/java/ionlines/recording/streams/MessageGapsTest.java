package ionlines.recording.streams;

import static org.assertj.core.api.Assertions.assertThat;

import ionlines.dsp.ArrivalClock.Messages;
import ionlines.model.Tuning;
import ionlines.recording.streams.GnuRadioHeader.Time;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** Messages of 1000 samples at 1 kS/s, from a publisher that counts them. */
class MessageGapsTest {
    private final MessageGaps gaps = new MessageGaps(new ZmqFeed.Settings("", 8, 1000, Messages.AUTO, 2, true));

    private Map<Long, Long> message(long count, double nowS, Time... times) {
        return gaps.of(Optional.of(new GnuRadioHeader(count, List.of(times), Tuning.UNKNOWN)), 1000, 1000, nowS);
    }

    @Test
    void aTimeTagGivesThePlaceAndTheLengthOfAnOverflow() {
        assertThat(message(0, 1, new Time(0, 1.8e9, 0.75))).isEqualTo(Map.of(0L, 0L));
        assertThat(message(1000, 2.3, new Time(1100, 1.8e9 + 2, 0.1), new Time(1500, 1.8e9 + 2, 0.507)))
                .isEqualTo(Map.of(0L, 0L, 100L, 250L, 500L, 7L));
        // A lost message, and a tag that only repeats the time.
        assertThat(message(3000, 4.3, new Time(3010, 1.8e9 + 4, 0.017))).isEqualTo(Map.of(0L, 1000L, 10L, 0L));
    }

    @Test
    void theClockMeasuresWhatNoEarlierTagDoes() {
        message(0, 1);
        assertThat(message(1000, 2.5, new Time(1200, 50, 0)).get(200L)).isBetween(495L, 505L);
        // The radio's clock is set to UTC.
        assertThat(message(2000, 3.5, new Time(2300, 1.8e9, 0)).get(300L)).isBetween(1L, 5L);
    }

    @Test
    void aCountDoesNotHideSamplesThatFallBehind() {
        long missing = LongStream.range(0, 20)
                .map(i -> message(1000 * i, 2.0 * (double) i).get(0L))
                .sum();

        assertThat(missing).isBetween(17_000L, 19_000L);
    }
}
