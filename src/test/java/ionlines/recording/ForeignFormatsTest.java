package ionlines.recording;

import static org.assertj.core.api.Assertions.assertThat;

import ionlines.cli.Invocation;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class ForeignFormatsTest {
    private static final String HDF5 = "\u0089HDF\r\n\u001A\n";

    @TempDir
    Path dir;

    private static byte[] padded(String start) {
        return Arrays.copyOf(start.getBytes(StandardCharsets.ISO_8859_1), 8192);
    }

    static Stream<Arguments> files() {
        String sdds = """
                SDDS1
                &column name=f, type=double &end
                &column name=psd, type=double &end
                &data mode=ascii &end
                3
                1.0 5.5
                2.0 6.5
                3.0 5.0
                """;
        return Stream.of(
                Arguments.of("a ROOT file", padded("root\0\0\u00FA\0\0\0\0d")),
                Arguments.of("an HDF5 file", padded(HDF5)),
                Arguments.of("an HDF5 file", padded(" ".repeat(2048) + HDF5)),
                Arguments.of("a MATLAB file", padded("MATLAB 5.0 MAT-file, Platform: GLNXA64")),
                Arguments.of("a MATLAB 7.3 file", padded("MATLAB 7.3 MAT-file" + " ".repeat(493) + HDF5)),
                Arguments.of(
                        "an Excel workbook",
                        Built.zip("[Content_Types].xml", new byte[9], "xl/workbook.xml", new byte[9])),
                Arguments.of("an SDDS file", Built.ascii(sdds)),
                Arguments.of("an SDDS file", padded("SDDS5\r\n!# little-endian\r\n&data mode=binary &end\r\n")));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("files")
    void everyCommandNamesTheFormatWhateverTheEndingAndTheSettings(String kind, byte[] bytes) throws IOException {
        Path file = Files.write(dir.resolve("ring.dat"), bytes);
        String[] message = {"ring.dat: is " + kind, "docs/recordings.md"};
        for (String command : List.of("analyze", "inspect", "stack", "spectrum", "pulse")) {
            Invocation.of(command, file).assertRefused(message);
        }
        Invocation.of("convert", file, dir.resolve("out.sigmf-meta")).assertRefused(message);
        Invocation.of("analyze", file, "-ssource.format=ci16_le", "-ssource.sample-rate=1e6")
                .assertRefused(message);
    }

    @Test
    void anEndingAloneYieldsToTheSettings() throws IOException {
        Path file = Files.write(dir.resolve("ring.mat"), padded("\0\0\0\0\1\0\0\0"));
        Invocation.of("inspect", file).assertRefused("is a MATLAB file");
        Invocation.of("spectrum", file).assertRefused("is a MATLAB file");
        assertThat(Invocation.of("inspect", file, "-ssource.format=ci16_le").status())
                .isZero();
    }

    @Test
    void aHeadingMayBeginLikeASignature() throws IOException {
        for (String title : List.of("root mean square", "SDDS1 export", "MATLAB export")) {
            Path file = Files.writeString(dir.resolve("a.csv"), title + "\nt,u\n0.0,1.5\n0.1,1.0\n0.2,2.5\n");
            assertThat(Invocation.of("inspect", file).status()).as(title).isZero();
        }
    }
}
