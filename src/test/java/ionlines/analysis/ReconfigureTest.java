package ionlines.analysis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ionlines.dsp.Window;
import ionlines.model.Band;
import ionlines.model.Flag;
import ionlines.model.Line;
import ionlines.model.SampleBlock;
import ionlines.model.StreamInfo;
import ionlines.model.Trigger;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.Set;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReconfigureTest {
    private static final double RATE_HZ = 1000;
    private static final double TONE_HZ = 23.4;
    private static final Pace INLINE = new Pace(Runnable::run, 0, () -> false);
    private static final StreamInfo STREAM = new StreamInfo(
            RATE_HZ, 0, true, 1, OptionalDouble.empty(), 0, OptionalLong.empty(), Optional.empty(), 100, Set.of());

    private final List<FrameResult> results = new ArrayList<>();
    private final SplittableRandom random = new SplittableRandom(1);
    private int firstChanged = -1;
    private long index;

    private static SchottkySettings frames(double centerHz, int decimation, int length) {
        double halfHz = 0.4 * RATE_HZ / decimation;
        return new SchottkySettings(
                centerHz,
                decimation,
                new Band(centerHz - halfHz, centerHz + halfHz),
                length,
                8,
                Window.HANN,
                List.of(),
                List.of(),
                1e-3,
                0,
                true,
                true,
                true,
                true,
                true,
                halfHz / 5,
                FloorSettings.DEFAULT);
    }

    private static ShotSettings shots(int length, int averages) {
        return new ShotSettings(
                Optional.empty(),
                length,
                1 << 16,
                averages,
                false,
                List.of(new Band(-100, 100)),
                List.of(),
                1e-3,
                0,
                true,
                true,
                new ShotSettings.SingleIons(true, true, false));
    }

    private void feed(Analysis analysis, long samples, int blockLength, Optional<Trigger> trigger) {
        SampleBlock block = new SampleBlock(blockLength);
        for (long end = index + samples; index < end; index += blockLength) {
            for (int i = 0; i < blockLength; i++) {
                double phase = 2 * Math.PI * TONE_HZ * (double) (index + i) / RATE_HZ;
                block.re()[i] = (float) (Math.cos(phase) + 0.3 * random.nextGaussian());
                block.im()[i] = (float) (Math.sin(phase) + 0.3 * random.nextGaussian());
            }
            block.describe(index, blockLength, false);
            block.markTrigger(
                    trigger.filter(due -> due.index() < index + blockLength).orElse(null));
            analysis.accept(block);
        }
    }

    private void change(Analysis analysis, AnalysisSettings settings) {
        analysis.reconfigure(new Change(settings, STREAM, INLINE, () -> firstChanged = results.size()));
    }

    private static Line strongest(FrameResult result) {
        return result.lines().stream()
                .max(Comparator.comparingDouble(Line::power))
                .orElseThrow();
    }

    @ParameterizedTest
    @CsvSource({"1", "2"})
    void aChangeComesThroughAlthoughEveryFramesEdgeLiesInAGap(int decimation) {
        Analysis analysis = frames(0, 1, 1024).start(STREAM, INLINE, results::add);
        feed(analysis, 600, 600, Optional.empty());
        change(analysis, frames(10, decimation, 64));
        for (int burst = 1; burst <= 3; burst++) {
            index = 8192L * burst + 100;
            feed(analysis, 400, 200, Optional.empty());
        }
        analysis.finish(index);

        assertThat(firstChanged).isEqualTo(1);
        assertThat(strongest(results.get(1)).frequencyHz()).isCloseTo(TONE_HZ, within(1.0));
        assertThat(results.stream().mapToLong(FrameResult::lostSamples).sum()).isEqualTo(index - 600 - 3 * 400);
    }

    @ParameterizedTest
    @CsvSource({"1,1,50", "1,4,50", "4,1,50", "2,3,7", "6,2,4000", "1,5,4000", "4,4,300"})
    void otherFramesAndFiltersTakeOverAtAFramesEdgeAndLoseNothing(int before, int after, int blockLength) {
        Analysis analysis = frames(0, before, 128).start(STREAM, INLINE, results::add);
        feed(analysis, 1300L * before, blockLength, Optional.empty());
        long askedAt = index;
        SchottkySettings next = frames(10, after, 64);
        change(analysis, frames(0, 7, 32));
        change(analysis, next);
        feed(analysis, 2100L * before + 1100L * after, blockLength, Optional.empty());

        assertThat(results.get(firstChanged).firstIndex())
                .isBetween(askedAt, askedAt + 1024L * before + next.leadSamples() + after);
        for (int i = 0; i < results.size(); i++) {
            FrameResult result = results.get(i);
            assertThat(result.samples()).isEqualTo(i < firstChanged ? 1024L * before : 512L * after);
            assertThat(result.flags()).isEmpty();
            assertThat(result.averages()).isEqualTo(8);
            assertThat(strongest(result).frequencyHz()).isCloseTo(TONE_HZ, within(0.3));
            assertThat(strongest(result).power()).isCloseTo(1, within(0.1));
            if (i > 0) {
                // A frame begins on its own decimation's grid, and then rather early than late.
                assertThat(results.get(i - 1).endIndex() - result.firstIndex())
                        .isBetween(0L, i == firstChanged ? after - 1L : 0);
            }
        }
    }

    @Test
    void anInjectionGoesOnUnderOtherSettings() {
        Optional<Trigger> trigger = Optional.of(new Trigger(1500, true));
        Analysis analysis = frames(0, 1, 128).start(STREAM, INLINE, results::add);
        feed(analysis, 1200, 100, trigger);
        change(analysis, frames(0, 2, 64));
        feed(analysis, 2600, 100, trigger);
        assertThat(results).extracting(FrameResult::firstIndex).containsExactly(0L, 1024L, 1500L, 2524L);
        assertThat(results.get(1).flags()).containsExactly(Flag.PARTIAL);
        assertThat(results.subList(firstChanged, 4))
                .hasSize(2)
                .allMatch(result ->
                        result.injection().equals(trigger) && result.flags().isEmpty());
    }

    @Test
    void shotsChangeBetweenTwoLists() {
        Analysis analysis = shots(256, 2).start(STREAM, INLINE, results::add);
        feed(analysis, 600, 100, Optional.empty());
        change(analysis, shots(1000, 1));
        feed(analysis, 2500, 100, Optional.empty());
        assertThat(firstChanged).isEqualTo(2);
        assertThat(results).extracting(FrameResult::firstIndex).containsExactly(0L, 512L, 1024L, 2024L);
        assertThat(results).extracting(FrameResult::lostSamples).containsOnly(0L);
        assertThat(strongest(results.get(2)).frequencyHz()).isCloseTo(TONE_HZ, within(0.03));
    }
}
