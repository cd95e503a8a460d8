package ionlines.recording;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class MutationTest {
    private static final int TRIALS = 250;
    private static final long MAX_ALLOCATED_BYTES = 64 << 20;
    private static final long[] EDGES = {
        0, 1, -1, 0x7F, 0x80, 0xFFFF, Integer.MAX_VALUE, Integer.MIN_VALUE, Long.MAX_VALUE, 1L << 40
    };

    @TempDir
    Path dir;

    static IntStream seeds() {
        return IntStream.range(0, ParserFuzzer.seeds().size());
    }

    private static byte[] mutated(byte[] sound, SplittableRandom random) {
        byte[] bytes = sound.clone();
        for (int left = 1 + random.nextInt(3); left > 0 && bytes.length > 10; left--) {
            int at = 1 + random.nextInt(bytes.length - 9);
            switch (random.nextInt(6)) {
                case 0 -> bytes[at] = (byte) (bytes[at] ^ 1 << random.nextInt(8));
                case 1 -> bytes[at] = (byte) "09-.,;e\"<{[ \n".charAt(random.nextInt(13));
                case 2 ->
                    ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).putInt(at, (int)
                            EDGES[random.nextInt(EDGES.length)]);
                case 3 ->
                    ByteBuffer.wrap(bytes)
                            .order(ByteOrder.LITTLE_ENDIAN)
                            .putLong(at, EDGES[random.nextInt(EDGES.length)]);
                case 4 ->
                    bytes = Built.join(
                            Arrays.copyOf(bytes, at + random.nextInt(9)), Arrays.copyOfRange(bytes, at, bytes.length));
                default -> bytes = Arrays.copyOf(bytes, at);
            }
        }
        return bytes;
    }

    /** The time limit is there to catch a hang, not to measure. */
    @ParameterizedTest
    @MethodSource("seeds")
    @Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
    void aDamagedFileGivesAResultOrAClearError(int seed) throws Exception {
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        byte[] sound = ParserFuzzer.seeds().get(seed);
        SplittableRandom random = new SplittableRandom(seed);
        assertThat(ParserFuzzer.parse(dir, sound)).isPositive();
        for (int trial = 0; trial < TRIALS; trial++) {
            long before = threads.getCurrentThreadAllocatedBytes();
            ParserFuzzer.parse(dir, mutated(sound, random));
            assertThat(threads.getCurrentThreadAllocatedBytes() - before)
                    .as("trial " + trial)
                    .isLessThan(MAX_ALLOCATED_BYTES);
        }
    }
}
