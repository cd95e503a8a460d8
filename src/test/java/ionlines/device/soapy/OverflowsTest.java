package ionlines.device.soapy;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

/** Reads of 1000 samples at 1 MS/s. */
class OverflowsTest {
    private Overflows overflows = new Overflows(1e6, 2, false);

    private long read(long stampUs, double nowMs) {
        return overflows.missingBefore(1000, true, 1000 * stampUs, 1e-3 * nowMs);
    }

    @Test
    void fragmentsWithOneStampAndALateHostLoseNothing() {
        assertThat(new long[] {read(0, 1), read(0, 2), read(2001, 3), read(3000, 5000), read(4500, 5001)})
                .containsExactly(0, 0, 0, 0, 500);
    }

    @Test
    void anOverflowThatTheStampsDoNotShowIsTimed() {
        read(0, 1);
        overflows.report();

        assertThat(read(1000, 52)).isBetween(49_900L, 50_000L);
    }

    @Test
    void stampsThatCountBytesLoseNothing() {
        overflows = new Overflows(1e6, 2, true);

        assertThat(new long[] {read(0, 1), read(2000, 2), read(4000, 3)}).containsOnly(0);
        overflows.report();
        assertThat(read(26_000, 14)).isBetween(9_900L, 10_000L);
    }

    @Test
    void stampsThatGoBackMarkOneGapAndAreThenPassedOver() {
        read(0, 1);

        assertThat(new long[] {read(700, 2), read(2400, 3), read(3000, 4)}).containsExactly(1, 0, 0);
    }
}
