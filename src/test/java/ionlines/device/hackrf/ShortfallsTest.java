package ionlines.device.hackrf;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

class ShortfallsTest {
    private final Shortfalls shortfalls = new Shortfalls(1e6, 0);

    @Test
    void theByteCounterMayWrap() {
        for (long bytes = 0; bytes <= 9_000_000_000L; bytes += 1_000_000_000) {
            shortfalls.update((int) bytes, 0, 0, 500 * bytes);
        }
        assertThat(shortfalls.polledBytes()).isEqualTo(9_000_000_000L);
        assertThat(shortfalls.doubtfulUntil()).isZero();
    }

    @Test
    void aRecordShortfallIsExactAndOthersGoByTheClock() {
        shortfalls.update(2000, 1, 640, 7_000_000);
        shortfalls.update(2000, 1, 960, 8_000_000);
        assertThat(shortfalls.lostBytes()).isEqualTo(960);
        shortfalls.update(5000, 3, 960, 10_000_000);
        assertThat(shortfalls.lostBytes()).isCloseTo(960 + 1000, within(1L));
        assertThat(shortfalls.doubtfulUntil()).isGreaterThan(5000);
    }
}
