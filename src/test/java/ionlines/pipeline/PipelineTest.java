package ionlines.pipeline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ionlines.analysis.FloorSettings;
import ionlines.analysis.SchottkySettings;
import ionlines.dsp.Window;
import ionlines.model.Band;
import ionlines.model.Flag;
import ionlines.model.InputException;
import ionlines.model.LineList;
import ionlines.model.SampleBlock;
import ionlines.model.SampleSource;
import ionlines.model.StreamInfo;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class PipelineTest {
    private static final int BLOCK = 512;

    /** Noise in blocks of one frame; {@code afterBlock} hears how many are out. */
    private static final class Noise implements SampleSource {
        private final boolean live;
        private final int blocks;
        private final IntConsumer afterBlock;
        private final SplittableRandom random = new SplittableRandom(1);
        private int done;

        Noise(boolean live, int blocks, IntConsumer afterBlock) {
            this.live = live;
            this.blocks = blocks;
            this.afterBlock = afterBlock;
        }

        @Override
        public StreamInfo info() {
            return new StreamInfo(
                    1000,
                    0,
                    true,
                    1,
                    OptionalDouble.empty(),
                    0,
                    OptionalLong.empty(),
                    Optional.of(Instant.EPOCH),
                    100,
                    Set.of());
        }

        @Override
        public boolean live() {
            return live;
        }

        @Override
        public boolean read(SampleBlock block) {
            afterBlock.accept(done);
            for (int i = 0; i < BLOCK; i++) {
                block.re()[i] = (float) random.nextGaussian();
                block.im()[i] = (float) random.nextGaussian();
            }
            block.describe((long) done * BLOCK, BLOCK, false);
            return done++ < blocks;
        }

        @Override
        public void close() {}
    }

    private final List<LineList> lists = new ArrayList<>();

    private static Pipeline pipeline(SampleSource source) {
        SchottkySettings settings = new SchottkySettings(
                0,
                1,
                new Band(-400, 400),
                64,
                8,
                Window.HANN,
                List.of(),
                List.of(),
                0.01,
                0,
                true,
                true,
                true,
                true,
                true,
                40,
                FloorSettings.DEFAULT);
        return new Pipeline(
                new PipelineSettings(
                        "test",
                        "noise",
                        settings,
                        new RingSize(4, BLOCK, 1),
                        0,
                        false,
                        Optional.empty(),
                        Optional.empty(),
                        Optional.empty(),
                        Revision.FIRST),
                source,
                (list, evidence, last) -> list);
    }

    @Test
    void aFileWaitsForTheAnalysis() {
        AtomicInteger read = new AtomicInteger();
        pipeline(new Noise(false, 40, read::set)).run(0, (list, spectrum) -> {
            lists.add(list);
            assertThat(read.get()).isLessThan(lists.size() + 4);
        });
        assertThat(lists).hasSize(40).allMatch(list -> list.flags().isEmpty());
        assertThat(lists.get(39).seq()).isEqualTo(39);
        assertThat(lists.get(39).time()).contains(Instant.ofEpochMilli(39 * BLOCK));
    }

    @Test
    void aLiveSourceNeverWaitsAndEveryDroppedSampleIsCounted() {
        CompletableFuture<Boolean> allRead = new CompletableFuture<>();
        pipeline(new Noise(true, 40, done -> {
                    if (done == 40) {
                        allRead.complete(true);
                    }
                }))
                .run(0, (list, spectrum) -> {
                    allRead.join();
                    lists.add(list);
                });

        assertThat(lists.stream()
                        .mapToLong(list -> list.lostSamples() + 64L * list.averages())
                        .sum())
                .isEqualTo(40L * BLOCK);
        assertThat(lists.get(1).flags()).containsExactly(Flag.OVERLOAD);
        assertThat(lists.get(lists.size() - 1).flags()).contains(Flag.GAP);
    }

    @Test
    void anEndlessSourceEndsWhenItIsStopped() {
        Pipeline pipeline = pipeline(new Noise(false, Integer.MAX_VALUE, done -> {}));
        assertThat(pipeline.run(10, (list, spectrum) -> {
                    lists.add(list);
                    if (lists.size() == 3) {
                        pipeline.stop();
                    }
                }))
                .isEqualTo(13);
        assertThat(lists).extracting(LineList::seq).containsExactly(10L, 11L, 12L);
    }

    @Test
    void aFailingSourceEndsTheRunAfterWhatItDelivered() {
        Pipeline pipeline = pipeline(new Noise(false, 9, done -> {
            if (done == 2) {
                throw new InputException("unplugged");
            }
        }));
        assertThatThrownBy(() -> pipeline.run(0, (list, spectrum) -> lists.add(list)))
                .hasMessage("unplugged");
        assertThat(lists).hasSize(2);
    }

    @Test
    void theRingLosesAndRepeatsNothing() throws InterruptedException {
        BlockRing ring = new BlockRing(new RingSize(3, 1, 1));
        Thread producer = new Thread(() -> {
            for (int i = 0; i < 100_000; i++) {
                ring.claim().describe(i, 1, false);
                ring.publish();
            }
            ring.close();
        });
        producer.start();
        long expected = 0;
        while (ring.await()) {
            SampleBlock block = ring.oldest();
            if (block != null) {
                assertThat(block.firstIndex()).isEqualTo(expected++);
                ring.release();
            }
        }
        producer.join();
        assertThat(expected).isEqualTo(100_000);
    }
}
