package ionlines.health;

import static org.assertj.core.api.Assertions.assertThat;

import ionlines.health.Status.Flow;
import ionlines.model.Flag;
import ionlines.model.LineList;
import ionlines.model.SourceState;
import ionlines.model.SourceState.Supply;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.LongFunction;
import org.junit.jupiter.api.Test;

class HealthTest {
    private static final long SECOND_NS = 1_000_000_000;

    private static Activity activity(long blocks, boolean busy, long looks, Supply supply) {
        return new Activity(
                new Activity.Work(blocks, blocks * SECOND_NS / 4, blocks * SECOND_NS / 8, busy, false),
                new Activity.Source(
                        "noise", new SourceState(supply, looks), true, 0.1, false, 0, 1000, OptionalDouble.empty()),
                OptionalLong.empty(),
                false,
                Map.of(),
                List.of());
    }

    private static Activity activity(long blocks, boolean busy, long looks) {
        return activity(blocks, busy, looks, Supply.IN_BURSTS);
    }

    private static Activity storing(long blocks, long rounds, boolean failing) {
        return new Activity(
                new Activity.Work(blocks, 0, 0, true, false),
                Activity.Source.NONE,
                OptionalLong.of(rounds),
                failing,
                Map.of(),
                List.of());
    }

    @Test
    void onlyProgressOrProperWaitingShowsLife() {
        Activity before = activity(1, false, 1);
        assertThat(activity(2, true, 1).aliveSince(before)).isTrue();
        assertThat(activity(1, false, 2).aliveSince(before))
                .as("waiting for a trigger")
                .isTrue();
        assertThat(activity(1, false, 1).aliveSince(before))
                .as("a source that hangs")
                .isFalse();
        assertThat(activity(1, true, 2).aliveSince(before))
                .as("an analysis that hangs")
                .isFalse();
        assertThat(storing(2, 5, false).aliveSince(storing(1, 5, false)))
                .as("a journal that hangs")
                .isFalse();
        assertThat(storing(1, 6, true).aliveSince(storing(1, 5, true)))
                .as("a full disk")
                .isTrue();
    }

    @Test
    void theFlowFollowsTheActivity() {
        Health health = new Health("test", "0", Optional.empty());
        health.observe(activity(0, false, 0), 0);
        health.observe(activity(1, false, 0), SECOND_NS);
        assertThat(health.status().throughput().flow()).isEqualTo(Flow.STREAMING);
        assertThat(health.status().throughput().load()).isEqualTo(0.25);
        health.observe(activity(1, false, 1), 5 * SECOND_NS);
        assertThat(health.status().throughput().flow()).isEqualTo(Flow.WAITING);
        health.observe(activity(1, false, 2, Supply.AWAY), 6 * SECOND_NS);
        assertThat(health.status().throughput().flow()).isEqualTo(Flow.RECONNECTING);
        health.observe(activity(1, false, 2, Supply.AWAY), 30 * SECOND_NS);
        assertThat(health.status().throughput().flow()).isEqualTo(Flow.STALLED);
    }

    private static LineList list(String mode, Flag... flags) {
        return new LineList(
                "t", 0, Optional.empty(), 0, 0.1, OptionalDouble.empty(), mode, Set.of(flags), 1, 0, List.of());
    }

    private long seconds;

    /** Lets ten seconds pass, and returns the problems then. */
    private Set<Problem> after(Health health, LongFunction<Activity> activity) {
        for (int i = 0; i < 10; i++, seconds++) {
            health.observe(activity.apply(seconds), seconds * SECOND_NS);
        }
        return health.status().problems();
    }

    @Test
    void aListIsOverdueOnlyWhileSamplesAreDue() {
        Health health = new Health("test", "0", Optional.empty());

        assertThat(after(health, s -> activity(0, false, s))).as("no trigger").isEmpty();
        assertThat(after(health, s -> activity(s, false, s)))
                .as("no first list")
                .containsExactly(Problem.OVERDUE);
        health.sent(list("schottky"));
        assertThat(health.status().problems()).isEmpty();
        assertThat(after(health, s -> activity(20, false, s, Supply.STEADY)))
                .as("a device that trickles")
                .containsExactly(Problem.OVERDUE);
        assertThat(health.status().lost(Status.Loss.OVERDUE_LISTS)).isEqualTo(2);
    }

    @Test
    void aUsefulListMakesUpForOneMissOfItsKind() {
        Health health = new Health("test", "0", Optional.of(1e6));
        LongFunction<Activity> waiting = s -> activity(0, false, s);
        health.sent(list("schottky"));
        health.skippedFile();
        assertThat(after(health, waiting)).isEmpty();

        health.sent(list("schottky", Flag.SILENT));
        health.sent(list("stack"));
        assertThat(after(health, waiting)).containsExactly(Problem.NO_YIELD);
        health.sent(list("schottky"));
        assertThat(after(health, waiting)).isEmpty();
    }

    @Test
    void tenFailuresInARowOfOneModeAreUnhealthy() {
        Health health = new Health("test", "0", Optional.empty());
        for (int i = 0; i < 10; i++) {
            assertThat(health.status().healthy()).isTrue();
            health.sent(list("stack", Flag.FAILED));
            health.sent(list("schottky"));
        }
        assertThat(health.status().healthy()).isFalse();
        health.sent(list("stack"));
        assertThat(health.status().healthy()).isTrue();
        assertThat(health.status().lost(Status.Loss.FAILED_LISTS)).isEqualTo(10);
    }
}
