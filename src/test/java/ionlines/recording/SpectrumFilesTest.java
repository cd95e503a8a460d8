package ionlines.recording;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ionlines.cli.Invocation;
import ionlines.cli.Main;
import ionlines.recording.formats.Spectra;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** In the tables here, a slash ends a row, and a tilde is a zero byte. */
class SpectrumFilesTest {
    private static final String RSA = "[Traces]/[Trace]/Trace 1,,dBm/NumberPoints,4/XStart,1000,Hz/XStop,1300,Hz/";

    @TempDir
    Path dir;

    private Path write(String rows) throws IOException {
        return Files.writeString(dir.resolve("a.csv"), rows.replace("/", "\r\n").replace('~', '\0'));
    }

    private StoredSpectrum read(String rows) throws IOException {
        return Spectra.read(write(rows), Recorded.AS_IS);
    }

    private static byte[] doubles(String shape, double... values) {
        return Built.npy("<f8", shape, Recorded.encode("rf64", values));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                RSA
                        + "-70.5,1000/-60,1100/-71,1200/-72,1300/[Trace]/Trace 2,,dBm/NumberPoints,2/XStart,5,Hz/XStop,6,Hz/1,5/2,6/",
                "Type;FSW;/x-Unit;Hz;/Trace;1;/Values;4;/1000;-70,5;/1100;-60;/1200;-71;/1300;-72;/Trace;2;/Trace Mode;BLANK;/",
                "Span~~~~,300~/Trace Data:(Unit:dBm)~/Frequency(Hz)~,Trace1(VIEW)~,~/1000~,-70.5~,~/1100~,-60~,~/1200~,-71~,~/1300~,-72~,~/~~~~",
                "XYDATA/1000\t-70.5/1100\t-60/1200\t-71/1300\t-72//[Comments]/Slit\t2 mm/",
                "level,Freq [kHz]/-70.5,1.0/-60,1.1/-71,1.2/-72,1.3/",
                "0,1000,-70.5/1,1100,-60/2,1200,-71/3,1300,-72/",
                "Roof aerial//4 Mar 2025;8:00 AM;1000;1200;100;8;-70,5;-60;-60/4 Mar 2025;8:00 AM;1200;1400;100;8;-71;-72;-72/",
                "2025-03-04, 08:00:00, 1200, 1400, 100.00, 8, -71, -72, -72/2025-03-04, 08:00:00, 1000, 1200, 100.00, 8, -70.5, -60, -60/"
            })
    void analysersExportsReadAlike(String rows) throws IOException {
        StoredSpectrum spectrum = read(rows);
        assertThat(spectrum.points().x()).containsExactly(new double[] {1000, 1100, 1200, 1300}, within(1e-9));
        assertThat(spectrum.points().y()).containsExactly(new double[] {-70.5, -60, -71, -72}, within(1e-9));
        assertThat(spectrum.truncated()).isFalse();
    }

    @Test
    void aCutTraceKeepsItsFrequenciesAndIsFlagged() throws IOException {
        assertThat(read(RSA + "-70/-60/-71/").points().x()).containsExactly(1000, 1100, 1200);
        assertThat(Invocation.of("spectrum", dir.resolve("a.csv"), "--format=jsonl")
                        .out())
                .contains("\"truncated\"");
    }

    @Test
    void sweepsAreAveragedAsPowers() throws IOException {
        String tuning = "2025-03-04, 08:00:00, 1000, 1300, 100.00, 8, ";
        StoredSpectrum spectrum = read(tuning + "0, 10, 0, 0/" + tuning + "0, -inf, 20, 20/" + tuning + "5");
        assertThat(spectrum.points().y()).containsExactly(new double[] {0, 6.99, 17.03}, within(0.01));
        assertThat(spectrum.truncated()).isTrue();
        Invocation.of("inspect", dir.resolve("a.csv")).assertRefused("use the spectrum command");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '!',
            value = {
                "f,P/1,/2,/3,/4,/! column 2 'P', is empty",
                "f,P,Q/1,,5/2,,7/3,,6/! column 2 'P', is empty",
                "f/1/2/3/! is empty",
                "1;999/2;1.002/3;870/! thousands separators",
                "1 Hz,5/2 Hz,7/3 Hz,6/! '1 Hz'",
                "1 000 000;5/1 000 100;7/1 000 200;6/! which is not a number",
                "1,5/2,7/3,6/4,n.a./5,5/6,7/! a.csv:4: column 2 holds 'n.a.'",
                RSA + "1/2/1/2/1/! NumberPoints"
            })
    void whatWouldBeMisreadIsRefused(String rows, String message) throws IOException {
        Invocation.of("spectrum", write(rows)).assertRefused(message);
    }

    @Test
    void exactLengthsComeBeforeEdges() throws IOException {
        byte[] x = doubles("3,", 10, 20, 30);
        byte[] note = Built.npy("<U2", "", new byte[8]);
        for (byte[] file : List.of(
                Built.zip(
                        "arr_0.npy",
                        x,
                        "arr_1.npy",
                        doubles("2,", 0, 1),
                        "arr_2.npy",
                        doubles("3, 2", 1, 3, 2, 4, 3, 5)),
                Built.zip("f.npy", x, "t.npy", x, "Sxx.npy", doubles("3, 3", 1, 2, 3, 2, 3, 4, 3, 4, 5)),
                Built.zip("arr_0.npy", x, "arr_1.npy", doubles("3,", 2, 3, 4), "arr_2.npy", note),
                // As many times as edges.
                Built.zip(
                        "frequencies.npy",
                        doubles("4,", 5, 15, 25, 35),
                        "times.npy",
                        doubles("4,", 0, 1, 2, 3),
                        "psd_arrays.npy",
                        doubles("4, 3", 2, 3, 4, 2, 3, 4, 2, 3, 4, 2, 3, 4)))) {
            Path path = Files.write(dir.resolve("a.npz"), file);
            assertThat(Spectra.read(path).x()).containsExactly(10, 20, 30);
            assertThat(Spectra.read(path).y()).containsExactly(2, 3, 4);
        }
        Path unshifted = Files.write(dir.resolve("a.npy"), doubles("2, 5", 0, 1, 2, -2, -1, 7, 8, 9, 5, 6));
        assertThat(Spectra.read(unshifted).y()).containsExactly(5, 6, 7, 8, 9);
    }

    @Test
    void aSpectrumTooLargeForTheHeapGetsAdviceThatApplies() throws Exception {
        Path file = Files.write(dir.resolve("a.npy"), Built.npy("|u1", "4000000,", new byte[4_000_000]));
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        Process child = new ProcessBuilder(
                        java,
                        "-Xmx24m",
                        "-XX:TieredStopAtLevel=1",
                        "-cp",
                        System.getProperty("java.class.path"),
                        Main.class.getName(),
                        "spectrum",
                        file.toString())
                .redirectErrorStream(true)
                .start();
        String said = new String(child.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertThat(child.waitFor()).as(said).isEqualTo(2);
        assertThat(said).contains("a.npy", "too many points", "-Xmx").doesNotContain("spectrum.length");
    }
}
