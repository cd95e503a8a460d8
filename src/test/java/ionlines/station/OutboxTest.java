package ionlines.station;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ionlines.health.Workers;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class OutboxTest {
    private static final Outbox.Item ITEM = new Outbox.Item(null, new byte[40], 0, Optional.empty());

    @Test
    void aLossyOneRefusesWhenFullAndRecovers() throws InterruptedException {
        Outbox outbox = new Outbox(80, true);
        assertThat(List.of(outbox.offer(ITEM), outbox.offer(ITEM), outbox.offer(ITEM)))
                .containsExactly(true, true, false);
        outbox.remove(1);
        assertThat(outbox.offer(ITEM)).isTrue();
        assertThat(outbox.peek()).hasSize(2);
    }

    @Test
    void aSenderThatWaitsIsReleasedWhenAnotherThreadDies() throws InterruptedException {
        Outbox outbox = new Outbox(40, false);
        outbox.offer(ITEM);
        Workers workers = new Workers(outbox::hurry);
        workers.start("doomed", () -> {
            throw new StackOverflowError();
        });
        assertThat(outbox.offer(ITEM)).isTrue();
        assertThatThrownBy(workers::rethrow).hasCauseInstanceOf(StackOverflowError.class);
    }
}
