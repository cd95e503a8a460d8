package ionlines.pipeline;

import static org.assertj.core.api.Assertions.assertThat;

import ionlines.model.SampleBlock;
import ionlines.model.StreamInfo;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SampleHistoryTest {
    @Test
    void keepsTheLatestSamplesAndMarksTheLostOnes() {
        StreamInfo stream = new StreamInfo(
                1, 0, false, 1, OptionalDouble.empty(), 0, OptionalLong.empty(), Optional.empty(), 1, Set.of());
        SampleHistory history = new SampleHistory(stream, 7);
        SampleBlock block = new SampleBlock(3);
        for (int first : new int[] {0, 3, 8, 13}) {
            IntStream.range(0, 3).forEach(i -> block.re()[i] = first + i);
            block.describe(first, 3, false);
            history.add(block);
        }
        float[][] out = new float[1][7];
        assertThat(history.copy(8, 7, out)).isZero();
        assertThat(history.copy(9, 100, out)).isEqualTo(7);
        assertThat(out[0]).containsExactly(9, 10, Float.NaN, Float.NaN, 13, 14, 15);

        assertThat(history.resized(11).copy(9, 100, out)).isEqualTo(7);
        assertThat(out[0]).containsExactly(9, 10, Float.NaN, Float.NaN, 13, 14, 15);
        assertThat(history.resized(3).copy(12, 100, out)).isZero();
        assertThat(history.resized(3).copy(13, 100, out)).isEqualTo(3);
        assertThat(out[0]).startsWith(13, 14, 15);
    }
}
