package ionlines.recording;

import static org.assertj.core.api.Assertions.assertThat;

import ionlines.model.SampleBlock;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SampleDecoderTest {
    private static final int MOST = 5000;
    private static final int AT = 3;

    /** Writes a number as the format's definition has it. */
    private static void store(ByteBuffer bytes, int at, SampleFormat format, long number) {
        long bits = format.kind() == 'f'
                ? Float.floatToIntBits((float) number)
                : number + (format.kind() == 'u' ? 1L << (format.bits() - 1) : 0);
        int size = format.bits() / 8;
        for (int b = 0; b < size; b++) {
            bytes.put(at + (format.order().equals(ByteOrder.BIG_ENDIAN) ? size - 1 - b : b), (byte) (bits >> (8 * b)));
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "i8", "u8", "i16_le", "i16_be", "u16_le", "u16_be", "i32_le", "i32_be", "u32_le", "f32_le", "f32_be"
            })
    void everyLayoutGivesItsNumbersAndTellsOfClipping(String number) {
        SplittableRandom random = new SplittableRandom(number.hashCode());
        for (int trial = 0; trial < 16; trial++) {
            SampleFormat format =
                    SampleFormat.parse((trial % 2 == 0 ? "r" : "c") + number).orElseThrow();
            int channels = 1 + trial / 2 % 4;
            int stride = channels * format.bytesPerSample();
            int count = random.nextInt(1, trial < 8 ? MOST : 40);
            long rail = (1L << (format.bits() - 1)) - 1;
            List<Component> parts = Component.of(format, random.nextInt(channels), 0.5, (double) rail);
            SampleDecoder decoder = new SampleDecoder(
                    format,
                    parts,
                    format.complex() ? new int[] {0, 1} : new int[] {0},
                    (float) rail / 2,
                    MOST * stride);
            long[] numbers = random.longs((long) count * stride * 8 / format.bits(), -rail / 2, rail / 2)
                    .toArray();
            boolean clips = random.nextBoolean();
            if (clips) {
                numbers[
                                random.nextInt(count) * (numbers.length / count)
                                        + parts.get(random.nextInt(parts.size()))
                                                .position()] =
                        -rail - 1;
            }
            for (int i = 0; i < numbers.length; i++) {
                store(decoder.bytes(), i * format.bits() / 8, format, numbers[i]);
            }
            SampleBlock block = new SampleBlock(AT + count);
            assertThat(decoder.decode(stride, count, block, AT)).isEqualTo(clips);
            for (int p = 0; p < parts.size(); p++) {
                float[] expected = new float[AT + count];
                for (int i = 0; i < count; i++) {
                    expected[AT + i] = (float) numbers[
                                    i * (numbers.length / count) + parts.get(p).position()]
                            / 2;
                }
                assertThat(block.plane(p))
                        .as("%s in %d channels", format.label(), channels)
                        .isEqualTo(expected);
            }
        }
    }
}
