package ionlines.device.frontend;

import static org.assertj.core.api.Assertions.assertThat;

import com.pi4j.boardinfo.datareader.CpuInfoReader;
import com.pi4j.boardinfo.util.BoardInfoHelper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PiBoardTest {
    @AfterEach
    void restore() {
        CpuInfoReader.setCpuInfoFilePath("/proc/cpuinfo");
        BoardInfoHelper.reinitialize();
    }

    @ParameterizedTest
    @CsvSource({"c041a0, true", "e04180, true", "b04171, true", "c03111, true", "0000, false"})
    void everyRaspberryPiIsKnownAndNoOtherBoard(String revision, boolean known, @TempDir Path dir) throws IOException {
        CpuInfoReader.setCpuInfoFilePath(Files.writeString(dir.resolve("cpuinfo"), "Revision\t: " + revision + "\n")
                .toString());
        BoardInfoHelper.reinitialize();
        PiBoard.makeKnown();
        assertThat(BoardInfoHelper.runningOnRaspberryPi()).isEqualTo(known);
    }
}
