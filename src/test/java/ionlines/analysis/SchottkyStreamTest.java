package ionlines.analysis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.sun.management.ThreadMXBean;
import ionlines.dsp.Window;
import ionlines.model.Band;
import ionlines.model.Flag;
import ionlines.model.SampleBlock;
import ionlines.model.StreamInfo;
import ionlines.model.Trigger;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SchottkyStreamTest {
    private static final int LENGTH = 256;
    private static final int FRAME = LENGTH * 8;

    private final List<FrameResult> results = new ArrayList<>();
    private final SplittableRandom random = new SplittableRandom(1);

    private Pace pace = new Pace(Runnable::run, 0, () -> false);

    private SchottkyStream stream(int decimation, int averages) {
        double halfHz = 400.0 / decimation;
        return new SchottkyStream(
                new SchottkySettings(
                        1,
                        decimation,
                        new Band(-halfHz, halfHz),
                        LENGTH,
                        averages,
                        Window.HANN,
                        List.of(),
                        List.of(),
                        1e-4,
                        0,
                        true,
                        true,
                        true,
                        true,
                        true,
                        halfHz / 10,
                        FloorSettings.DEFAULT),
                new StreamInfo(
                        1000,
                        0,
                        true,
                        1,
                        OptionalDouble.empty(),
                        0,
                        OptionalLong.empty(),
                        Optional.empty(),
                        1,
                        Set.of()),
                pace,
                results::add);
    }

    /** A tone at 20.3 Hz in a little noise. */
    private SampleBlock block(long first, int count, boolean suspect) {
        SampleBlock block = new SampleBlock(count);
        for (int i = 0; i < count; i++) {
            double rad = 2 * Math.PI * 0.0203 * (double) (first + i);
            block.re()[i] = (float) (0.5 * Math.cos(rad) + 1e-3 * random.nextGaussian());
            block.im()[i] = (float) (0.5 * Math.sin(rad) + 1e-3 * random.nextGaussian());
        }
        block.describe(first, count, suspect);
        return block;
    }

    @Test
    void blocksThatAnotherThreadPreparedGiveTheSameResults() {
        List<SampleBlock> blocks = new ArrayList<>();
        for (int b = 0; b < 24; b++) {
            SampleBlock block = block(2000L * b + (b > 12 ? 77 : 0), 2000, b % 5 == 0);
            block.re()[900] = b == 5 ? Float.NaN : b == 10 ? 1 : block.re()[900];
            blocks.add(block);
        }
        List<List<String>> runs = new ArrayList<>();
        for (boolean prepared : new boolean[] {false, true}) {
            results.clear();
            SchottkyStream stream = stream(4, 8);
            blocks.stream().filter(block -> prepared).forEach(stream::prepare);
            if (prepared) {
                // What was prepared is used in the place of these samples.
                blocks.get(1).re()[1000] = 1e3f;
            }
            blocks.forEach(stream::accept);
            runs.add(results.stream()
                    .map(result -> result.flags() + " " + result.lostSamples() + " " + result.lines())
                    .toList());
        }
        assertThat(runs.get(0)).hasSize(5).isEqualTo(runs.get(1));
    }

    private void assertOnlyTheTone() {
        assertThat(results)
                .allSatisfy(result -> assertThat(result.lines()).singleElement().satisfies(line -> {
                    assertThat(line.frequencyHz()).isCloseTo(20.3, within(1e-3));
                    assertThat(line.power()).isCloseTo(0.25, withinPercentage(0.1));
                }));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 6})
    void aGapMarksItsFrameAndBreedsNoLines(int decimation) {
        SchottkyStream stream = stream(decimation, 8);
        int cut = FRAME * decimation * 3 / 2;
        stream.accept(block(0, cut, false));
        stream.accept(block(cut + 13, cut + 200, false));
        assertThat(results).extracting(FrameResult::flags).containsExactly(Set.of(), Set.of(Flag.GAP), Set.of());
        assertThat(results).extracting(FrameResult::lostSamples).containsExactly(0L, 13L, 0L);
        assertThat(results.get(1).averages()).isLessThan(8);
        assertThat(results.get(2).firstIndex() - results.get(0).firstIndex()).isEqualTo(2L * FRAME * decimation);
        assertOnlyTheTone();
    }

    @ParameterizedTest
    @CsvSource({"1,100", "6,100", "6,20000"})
    void aLateStationShedsWholeFramesAndKeepsItsGrid(int decimation, int blockSamples) {
        long frame = (long) FRAME * decimation;
        AtomicInteger toShed = new AtomicInteger(3);
        pace = new Pace(Runnable::run, 0, () -> results.size() == 2 && toShed.getAndDecrement() > 0);
        SchottkyStream stream = stream(decimation, 8);
        for (long at = 0; at < 7.5 * (double) frame; at += blockSamples) {
            stream.accept(block(at, blockSamples, false));
        }
        List<FrameResult> four = results.subList(0, 4);
        assertThat(four)
                .extracting(result -> (result.firstIndex() - results.get(0).firstIndex()) / (double) frame)
                .containsExactly(0.0, 1.0, 5.0, 6.0);
        assertThat(four)
                .extracting(FrameResult::flags)
                .containsExactly(Set.of(), Set.of(), Set.of(Flag.OVERLOAD), Set.of());
        assertThat(four).extracting(FrameResult::averages).containsOnly(8);
        assertThat(results.get(2).shedSamples()).isEqualTo(3 * frame);
        assertThat(results.get(2).dutyCycle()).hasValue(0.25);
        assertOnlyTheTone();
    }

    @Test
    void resultsKeepTheirOrderWhicheverHelperEndsFirst() {
        Deque<Runnable> jobs = new ArrayDeque<>();
        pace = new Pace(jobs::push, 3, () -> false);
        SchottkyStream stream = stream(1, 8);
        stream.accept(block(0, 3 * FRAME, false));
        jobs.pop().run();
        stream.deliver();
        assertThat(results).isEmpty();
        jobs.forEach(Runnable::run);
        stream.deliver();
        assertThat(results).extracting(FrameResult::firstIndex).containsExactly(0L, (long) FRAME, 2L * FRAME);
        assertOnlyTheTone();
    }

    @Test
    void framesLostWholeAreToldOfByTheNext() {
        SchottkyStream stream = stream(1, 8);
        stream.accept(block(0, FRAME, false));
        stream.accept(block(1000L * FRAME, FRAME, false));
        assertThat(results).extracting(FrameResult::firstIndex).containsExactly(0L, 1000L * FRAME);
        assertThat(results.get(1).flags()).containsExactly(Flag.GAP);
        assertThat(results.get(1).lostSamples()).isEqualTo(999L * FRAME);
    }

    @Test
    void aLossAtTheVeryEndIsReported() {
        SchottkyStream stream = stream(1, 8);
        stream.accept(block(0, FRAME, false));
        stream.finish(FRAME + 70);
        assertThat(results.get(1).lostSamples()).isEqualTo(70);
        assertThat(results.get(1).flags()).contains(Flag.GAP);
    }

    @Test
    void invalidAndClippedSamplesMarkOnlyTheirOwnFrames() {
        SampleBlock block = block(0, 4 * FRAME + LENGTH, true);
        block.re()[FRAME + 5] = Float.NaN;
        block.im()[FRAME + 900] = Float.POSITIVE_INFINITY;
        block.re()[3 * FRAME] = 1;
        SchottkyStream stream = stream(1, 8);
        stream.accept(block);
        stream.finish(block.length());
        assertThat(results)
                .extracting(FrameResult::flags)
                .containsExactly(Set.of(), Set.of(Flag.GAP), Set.of(), Set.of(Flag.CLIPPED), Set.of(Flag.PARTIAL));
        assertThat(results.get(1).lostSamples()).isEqualTo(2);
        assertThat(results).allSatisfy(result -> assertThat(result.lines()).hasSize(1));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 4})
    void aTriggerStartsANewFrameAndMarksStayWithTheirOwn(int decimation) {
        SchottkyStream stream = stream(decimation, 8);
        int frame = FRAME * decimation;
        Trigger trigger = new Trigger(frame * 3L / 2 + 8, true);
        SampleBlock first = block(0, frame / 2, false);
        first.markUnlocked();
        stream.accept(first);
        SampleBlock second = block(frame / 2, 4 * frame, false);
        second.markTrigger(trigger);
        stream.accept(second);
        assertThat(results)
                .extracting(FrameResult::flags)
                .containsExactly(Set.of(Flag.UNLOCKED), Set.of(Flag.PARTIAL), Set.of(), Set.of());
        assertThat(results)
                .extracting(result -> result.injection().isPresent())
                .containsExactly(false, false, true, true);
        assertThat(results.get(2).firstIndex()).isEqualTo(trigger.index());
        assertOnlyTheTone();
    }

    /** What the JIT makes of the kernels depends on its rules and its past, so this needs a JVM like the launcher's. */
    @Test
    void blocksAllocateNothingOnceCompiled() throws IOException, InterruptedException {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
        command.addAll(List.of(
                "-XX:CompileCommandFile=host/compiler-rules",
                "-cp",
                System.getProperty("java.class.path"),
                SchottkyStreamTest.class.getName()));
        Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertThat(process.waitFor()).as(output).isZero();
        assertThat(output).contains("allocated 0 bytes");
    }

    public static void main(String[] args) {
        SchottkyStreamTest test = new SchottkyStreamTest();
        SchottkyStream stream = test.stream(48, 1 << 14);
        SampleBlock block = test.block(0, 16384, false);
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        long index = 0;
        long allocated = -1;
        // Until the JIT has compiled them, the vector kernels box their vectors.
        for (int round = 0; round < 1000 && allocated != 0; round++) {
            long before = threads.getCurrentThreadAllocatedBytes();
            for (int i = 0; i < 50; i++, index += block.length()) {
                block.describe(index, block.length(), false);
                stream.accept(block);
            }
            allocated = threads.getCurrentThreadAllocatedBytes() - before;
        }
        System.out.println("allocated " + allocated + " bytes");
    }
}
