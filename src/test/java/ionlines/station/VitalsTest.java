package ionlines.station;

import static org.assertj.core.api.Assertions.assertThat;

import ionlines.upstream.Pipeline.Flow;
import java.util.OptionalLong;
import org.junit.jupiter.api.Test;

class VitalsTest {
    private static final long SECOND_NS = 1_000_000_000;

    private static Pulse pulse(long blocks, boolean analysing, long looks) {
        return new Pulse(
                blocks, blocks * SECOND_NS / 4, blocks * SECOND_NS / 8, analysing, looks, OptionalLong.empty(), false);
    }

    private static Pulse storing(long blocks, long rounds, boolean failing) {
        return new Pulse(blocks, 0, 0, true, 0, OptionalLong.of(rounds), failing);
    }

    @Test
    void onlyProgressOrProperWaitingIsABeat() {
        Pulse before = pulse(1, false, 1);
        assertThat(pulse(2, true, 1).beatsSince(before)).isTrue();
        assertThat(pulse(1, false, 2).beatsSince(before))
                .as("waiting for a trigger")
                .isTrue();
        assertThat(pulse(1, false, 1).beatsSince(before))
                .as("a source that hangs")
                .isFalse();
        assertThat(pulse(1, true, 2).beatsSince(before))
                .as("an analysis that hangs")
                .isFalse();
        assertThat(storing(2, 5, false).beatsSince(storing(1, 5, false)))
                .as("a journal that hangs")
                .isFalse();
        assertThat(storing(1, 6, true).beatsSince(storing(1, 5, true)))
                .as("a full disk")
                .isTrue();
    }

    @Test
    void theFlowFollowsThePulse() {
        Vitals vitals = new Vitals(pulse(0, false, 0), 0);
        vitals.take(pulse(1, false, 0), false, SECOND_NS);
        assertThat(vitals.flow()).isEqualTo(Flow.STREAMING);
        assertThat(vitals.load()).isEqualTo(0.25);
        vitals.take(pulse(1, false, 1), false, 5 * SECOND_NS);
        assertThat(vitals.flow()).isEqualTo(Flow.WAITING);
        vitals.take(pulse(1, false, 2), true, 6 * SECOND_NS);
        assertThat(vitals.flow()).isEqualTo(Flow.RECONNECTING);
        vitals.take(pulse(1, false, 2), true, 30 * SECOND_NS);
        assertThat(vitals.flow()).isEqualTo(Flow.STALLED);
    }
}
