package ionlines.dsp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ionlines.model.SampleBlock;
import ionlines.model.SampleSource;
import ionlines.recording.ReadSettings;
import ionlines.recording.runs.FileSource;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Random;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ByteZeroTest {
    @ParameterizedTest
    @CsvSource({"127.4, 0", "128, 0", "127.5, 0.1", "120, -8"})
    void aFileOfBytesIsCountedFromTheZeroThatItHas(double zero, double meanCounts, @TempDir Path folder)
            throws Exception {
        Random noise = new Random(1);
        byte[] bytes = new byte[1 << 19];
        for (int i = 0; i < bytes.length; i++) {
            bytes[i] = (byte) Math.round(zero + 4 * noise.nextGaussian());
        }
        Path file = Files.write(folder.resolve("a.cu8"), bytes);
        double sum = 0;
        SampleBlock block = new SampleBlock(16384);
        try (SampleSource source =
                new FileSource(file, ReadSettings.headerless(Optional.empty(), OptionalDouble.of(1e6), 0, 0))) {
            while (source.read(block)) {
                for (int i = 0; i < block.length(); i++) {
                    sum += block.re()[i] + block.im()[i];
                }
            }
        }

        assertThat(128 * sum / bytes.length).isCloseTo(meanCounts, within(0.03));
    }
}
