package ionlines.analysis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ionlines.model.Band;
import ionlines.model.Flag;
import ionlines.model.Line;
import ionlines.model.SampleBlock;
import ionlines.model.StreamInfo;
import ionlines.model.Trigger;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class ShotStreamTest {
    private static final int LENGTH = 256;

    private final List<FrameResult> results = new ArrayList<>();
    private final SplittableRandom random = new SplittableRandom(1);

    private Pace pace = new Pace(Runnable::run, 0, () -> false);

    @Test
    void aLateStationShedsWholeShots() {
        AtomicInteger late = new AtomicInteger(3);
        pace = new Pace(Runnable::run, 0, () -> late.getAndDecrement() > 0);
        Analysis stream = stream(2, false);
        stream.accept(block(0, 6 * LENGTH, 0));
        assertThat(results).extracting(FrameResult::firstIndex).containsExactly(0L, 4L * LENGTH);
        assertThat(results).extracting(FrameResult::flags).containsExactly(Set.of(), Set.of(Flag.OVERLOAD));
        assertThat(results.get(1).dutyCycle()).hasValue(0.5);
        assertThat(results.get(1).lines()).hasSize(1);
    }

    private Analysis stream(int averages, boolean triggered) {
        return new ShotSettings(
                        Optional.empty(),
                        LENGTH,
                        LENGTH,
                        averages,
                        triggered,
                        List.of(new Band(-500, 500)),
                        List.of(),
                        1e-4,
                        0,
                        true,
                        true,
                        new ShotSettings.SingleIons(true, true, false))
                .start(
                        new StreamInfo(
                                1000,
                                0,
                                true,
                                1,
                                OptionalDouble.empty(),
                                0,
                                OptionalLong.empty(),
                                Optional.empty(),
                                100,
                                Set.of()),
                        pace,
                        results::add);
    }

    /** A decaying line of phase zero at each multiple of the length after {@code origin}. */
    private SampleBlock block(long first, int count, long origin) {
        SampleBlock block = new SampleBlock(count);
        for (int i = 0; i < count; i++) {
            double timeS = Math.floorMod(first + i - origin, LENGTH) / 1000.0;
            block.re()[i] =
                    (float) (Math.exp(-5 * timeS) * Math.cos(2 * Math.PI * 123 * timeS) + 0.1 * random.nextGaussian());
            block.im()[i] =
                    (float) (Math.exp(-5 * timeS) * Math.sin(2 * Math.PI * 123 * timeS) + 0.1 * random.nextGaussian());
        }
        block.describe(first, count, true);
        return block;
    }

    private SampleBlock triggered(long first, int count, long trigger) {
        SampleBlock block = block(first, count, trigger);
        block.markTrigger(new Trigger(trigger, true));
        return block;
    }

    private Line onlyLine(int result) {
        assertThat(results.get(result).lines()).hasSize(1);
        Line line = results.get(result).lines().get(0);
        assertThat(line.extras().get(Line.Extra.PHASE_RAD).value()).isCloseTo(0, within(0.1));
        return line;
    }

    @Test
    void averagingIsCoherent() {
        stream(1, false).accept(block(0, LENGTH, 0));
        stream(100, false).accept(block(0, 100 * LENGTH, 0));
        assertThat(onlyLine(0).frequencySigmaHz() / onlyLine(1).frequencySigmaHz())
                .isBetween(7.0, 14.0);
        assertThat(onlyLine(1).extras().get(Line.Extra.AMPLITUDE).value()).isCloseTo(1, within(0.01));
    }

    @Test
    void aShotWithAHoleIsLeftOutAndCounted() {
        Analysis stream = stream(3, false);
        SampleBlock first = block(0, LENGTH + 10, 0);
        first.re()[7] = Float.NaN;
        stream.accept(first);
        stream.accept(block(LENGTH + 30, 3 * LENGTH - 30, 0));
        stream.accept(block(104L * LENGTH, LENGTH, 0));
        stream.finish(105L * LENGTH);
        assertThat(results).extracting(FrameResult::averages).containsExactly(1, 2);
        assertThat(results).extracting(FrameResult::lostSamples).containsExactly(21L, 100L * LENGTH);
        assertThat(results).allMatch(result -> result.flags().equals(Set.of(Flag.GAP)));
        onlyLine(0);
        onlyLine(1);
    }

    @Test
    void shotsStartAtTriggersAndPausesAreNoLoss() {
        Analysis stream = stream(1, true);
        stream.accept(block(0, 100, 0));
        stream.accept(triggered(100, 500, 137));
        stream.accept(triggered(9000, LENGTH, 9000));
        assertThat(results).extracting(FrameResult::firstIndex).containsExactly(137L, 9000L);
        assertThat(results).allMatch(result -> result.flags().isEmpty());
        onlyLine(0);
        onlyLine(1);
    }

    @Test
    void aTriggeredShotThatIsCutShortOrDroppedIsTold() {
        Analysis stream = stream(1, true);
        stream.accept(triggered(0, 1, 0));
        stream.accept(triggered(5000, LENGTH, 5000));
        SampleBlock later = triggered(20_000, LENGTH, 20_000);
        later.markDroppedBefore(LENGTH);
        stream.accept(later);
        assertThat(results).extracting(FrameResult::lostSamples).containsExactly(LENGTH - 1L, 0L, (long) LENGTH);
        assertThat(results).extracting(FrameResult::averages).containsExactly(0, 1, 1);
    }
}
