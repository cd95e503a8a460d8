package ionlines.pipeline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;

class InOrderTest {
    private final List<String> done = new ArrayList<>();

    @Test
    void stepsAndFailuresComeInTheOrderOfTheJobsThoughLaterOnesEndFirst() {
        CountDownLatch secondHasEnded = new CountDownLatch(1);
        InOrder.Job slow = steps -> {
            secondHasEnded.await();
            for (String step : List.of("a", "b", "c", "d", "e")) {
                steps.add(() -> done.add(step));
            }
        };
        InOrder.Job failing = steps -> {
            steps.add(() -> done.add("f"));
            secondHasEnded.countDown();
            throw new IllegalStateException("second");
        };
        InOrder.Job late = steps -> steps.add(() -> done.add("g"));
        assertThatThrownBy(() -> InOrder.run(List.of(slow, failing, late), 2)).hasMessage("second");
        assertThat(done).containsExactly("a", "b", "c", "d", "e", "f");
    }
}
