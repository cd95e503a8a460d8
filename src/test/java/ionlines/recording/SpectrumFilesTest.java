package ionlines.recording;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ionlines.baseline.Polyline;
import ionlines.cli.Invocation;
import ionlines.cli.Main;
import ionlines.recording.formats.Spectra;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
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
        return Spectra.read(write(rows), Recorded.AS_IS, Optional.of(false));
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
        assertThat(spectrum.points().y()).containsExactly(new double[] {0, 10, 17.03}, within(0.01));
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
                "0,5/1,7/2,6/3,5/4,5/-1,7/! a.csv:6: x repeats or turns back",
                "0,5/1,7/2,6/-9,5/-8,5/-7,7/! a.csv:4: x repeats or turns back",
                "1,5/2,nan/3,inf/4,6/! 2 rows of numbers found",
                "f,dB/1,5/2,7000/3,6/! a.csv:3: too large for decibels",
                "2025-03-04, 08:00:00, 1000, 1300, 100.00, 8, 1, x, 2, 2/! a.csv:1: column 8 is not a number",
                RSA + "1/2/1/2/1/! NumberPoints"
            })
    void whatWouldBeMisreadIsRefused(String rows, String message) throws IOException {
        Invocation.of("spectrum", write(rows)).assertRefused(message);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '!',
            value = {
                "Frequency (Hz),Level (dBm)/1,-10/2,0/3,-20/! true",
                "f,power_db/1,-10/2,0/3,-20/! true",
                "f;Level/Hz;dBµV/1;-10/2;0/3;-20/! true",
                "PSD [DBFS]/-10/0/-20/! true",
                "Type;FSW;/y-Unit;dBm;/Values;3;/1;-10;/2;0;/3;-20;/! true",
                "Trace Data:(Unit:dBm)/Frequency(Hz),Trace1(VIEW),/1,-10,/2,0,/3,-20,/! true",
                "[Trace]/Trace 1,,dBm/NumberPoints,3/XStart,1,Hz/XStop,3,Hz/-10,1/0,2/-20,3/! true",
                "2025-03-04, 08:00:00, 1000, 1300, 100.00, 8, -10, 0, -20, -20/! true",
                "Ref Level;-10;dBm/Rf Att;10;dB/y-Unit;V;/Values;3;/1;-10;/2;0;/3;-20;/! false",
                "f,feedback,gain (dB)/1,-10,3/2,0,3/3,-20,3/! false",
                "1,-10/2,0/3,-20/! false"
            })
    void decibelsBecomePowersIfTheFileOrTheUserSaysSo(String rows, boolean named) throws IOException {
        double[] stored = {-10, 0, -20};
        double[] powers = {0.1, 1, 0.01};
        Path file = write(rows);
        assertThat(Spectra.read(file).y()).containsExactly(named ? powers : stored, within(1e-9));
        assertThat(Spectra.read(file, Recorded.AS_IS, Optional.of(!named))
                        .points()
                        .y())
                .containsExactly(named ? stored : powers, within(1e-9));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "nan",
                "-nan(ind)",
                "-inf",
                "-1.#J",
                "1.#INF",
                "-1.#IND00",
                "1.#QNAN",
                "NA",
                "#NUM!",
                "9.91E37"
            })
    void cellsWithoutANumberAreBridgedWithinAndCutOffAtTheEnds(String cell) throws IOException {
        StoredSpectrum spectrum =
                read("f,P/0,?/1,5/2,?/3,7/4,2/5,?/6,?/7,8/8,3/9,4/10,1/11,2/12,?/".replace("?", cell));
        assertThat(spectrum.points().x()).containsExactly(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11);
        assertThat(spectrum.points().y()).containsExactly(5, 6, 7, 2, 4, 6, 8, 3, 4, 1, 2);
        assertThat(spectrum.truncated()).isFalse();
    }

    @Test
    void aMissingFrequencyIsBridgedAndANumberInAFooterIsNoPoint() throws IOException {
        Polyline spectrum = read("0,10,5/1,20,7/2,nan,1/3,40,2/4,50,6/2/").points();
        assertThat(spectrum.x()).containsExactly(10, 20, 30, 40, 50);
        assertThat(spectrum.y()).containsExactly(5, 7, 1, 2, 6);
    }

    @Test
    void aTraceInDbmWithGapsGivesItsAreaInMilliwattHertz() throws IOException {
        SplittableRandom random = new SplittableRandom(1);
        StringBuilder rows = new StringBuilder("Frequency (kHz),Level (dBm)/");
        for (int i = 0; i < 500; i++) {
            double milliwatts = 1e-4 * (1 + 30 * Math.exp(-Math.pow(i - 200, 2) / 18)) * random.nextGaussian(1, 0.05);
            rows.append(i + "," + (i == 40 || (i >= 300 && i < 420) ? "-1.#J" : 10 * Math.log10(milliwatts)) + "/");
        }
        Path file = write(rows.toString());
        Invocation run = Invocation.of("spectrum", file, "--format=jsonl");
        double area = 30e-4 * 3000 * Math.sqrt(2 * Math.PI);
        assertThat(run.numbers("power")).containsExactly(new double[] {area}, within(0.1 * area));
        assertThat(run.err()).contains("a.csv:42: the first of 121 cell(s) without a number");
        assertThat(Invocation.of("spectrum", file, "-sspectrum.decibels=false").err())
                .contains("all values are negative");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "0,7/1,8/-2,5/-1,6/",
                "0,7/1,8/2,9/-2,5/-1,6/",
                "0,7/1,8/2,9/-1,6/",
                "n,f,P/0,100,7/1,101,8/2,98,5/3,99,6/"
            })
    void aTransformsOwnOrderIsSorted(String rows) throws IOException {
        Polyline spectrum = read(rows).points();
        assertThat(spectrum.x()).isSorted();
        assertThat(spectrum.y()).isSorted().hasSizeGreaterThan(3);
    }

    @Test
    void frequencyAndAmplitudeAreKnownNames() throws IOException {
        for (String shape : List.of("4,", "4, 1")) {
            byte[] file = Built.zip(
                    "amplitude.npy",
                    doubles(shape, 7, 8, 5, Double.NaN),
                    "frequency.npy",
                    doubles(shape, 0, 1, -2, -1));
            Polyline spectrum = Spectra.read(Files.write(dir.resolve("a.npz"), file));
            assertThat(spectrum.x()).containsExactly(-2, -1, 0, 1);
            assertThat(spectrum.y()).containsExactly(5, 6, 7, 8);
        }
    }

    @Test
    void aSpectrogramInDecibelsIsAveragedAsPowersOverTheCellsThatHoldNumbers() throws IOException {
        Path file = Files.write(dir.resolve("a.npy"), doubles("3, 3", 0, 10, 0, 10, Double.NaN, 0, 20, 20, 0));
        assertThat(Spectra.read(file, Recorded.AS_IS, Optional.of(true))
                        .points()
                        .y())
                .containsExactly(new double[] {37, 55, 1}, within(1e-9));
        assertThat(Invocation.of("spectrum", file).err()).contains("1 cell(s) without a number are left out");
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
