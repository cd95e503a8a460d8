package ionlines.recording;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import ionlines.baseline.Polyline;
import ionlines.cli.Invocation;
import ionlines.model.Flag;
import ionlines.recording.Recorded.Sample;
import ionlines.recording.formats.Recordings;
import ionlines.recording.formats.Spectra;
import ionlines.recording.runs.FileSource;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class FormatsTest {
    private static final double[] IQ = Built.tone(4096);

    @TempDir
    Path dir;

    private Path write(String name, byte[]... parts) throws IOException {
        return Files.write(dir.resolve(name), Built.join(parts));
    }

    static Stream<String> names() {
        return Built.everyFormat(IQ).keySet().stream();
    }

    private Path built(String name) throws IOException {
        for (Map.Entry<String, byte[]> file : Built.everyFormat(IQ).entrySet()) {
            write(file.getKey(), file.getValue());
        }
        return dir.resolve(name);
    }

    private static List<Sample> read(Path file, long skip) throws InterruptedException {
        return Recorded.all(new FileSource(file, Recorded.raw("", 0, skip)));
    }

    private static void assertIq(List<Sample> samples, long from, double scale) {
        for (int i = 0; i < samples.size(); i++) {
            int n = (int) from + i;
            assertThat(samples.get(i)).isEqualTo(new Sample(n, (float) (IQ[2 * n] * (float) scale), (float)
                    (IQ[2 * n + 1] * (float) scale)));
        }
    }

    private static double scale(String name) {
        return name.startsWith("b.wv") ? 32768 / 32767.5 : 1;
    }

    @ParameterizedTest
    @MethodSource("names")
    void everyReadPathGivesTheSameVolts(String name) throws Exception {
        Path file = built(name);
        List<Sample> whole = read(file, 0);
        assertThat(whole).hasSize(4096);
        assertIq(whole, 0, scale(name));
        assertThat(read(file, 2501)).isEqualTo(whole.subList(2501, 4096));
        Path meta = dir.resolve("out.sigmf-meta");
        Invocation converted = Invocation.of("convert", file, meta, "-s", "source.sample-rate=1e6");
        assertThat(converted.status()).as(converted.err()).isZero();
        assertThat(read(meta, 0)).isEqualTo(whole);
    }

    /** puyuan stores Q before I, so a reader that missed it would put the tone below the centre. */
    @ParameterizedTest
    @MethodSource("names")
    void theToneIsAboveTheCentreWhateverTheFileIsCalled(String name) throws Exception {
        Path file = name.startsWith("b.") ? built(name) : Files.move(built(name), dir.resolve("nameless"));
        boolean rateless = name.equals("a.npy");
        Invocation run =
                Invocation.of("analyze", file, "--format=jsonl", "-s", "source.sample-rate=" + (rateless ? "1e6" : ""));
        double centerHz = name.matches("a\\.(np.|tiq)") ? 0 : 245e6;
        assertThat(run.numbers("frequency_hz")).containsExactly(new double[] {centerHz + 1e5}, within(20.0));
        assertThat(run.numbers("power")[0]).isCloseTo(0.04, withinPercentage(2));
        assertThat(run.out() + run.err() + Invocation.of("inspect", file) + Invocation.of("spectrum", file))
                .doesNotContain("SECRET");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "ntcap.tdms",
                "niRF.tdms",
                "puyuan.data",
                "a.wav",
                "a.npy",
                "a.npz",
                "a.sigmf",
                "a.tiq",
                "a.csv",
                "b.sigmf-data",
                "b.wvd"
            })
    void aCutFileIsReadUpToTheCutAndFlagged(String name) throws Exception {
        Path file = built(name);
        byte[] bytes = Files.readAllBytes(file);
        Files.write(file, Arrays.copyOf(bytes, bytes.length * 9 / 10 | 1));
        FileSource source = new FileSource(file, Recorded.raw("", 0, 0));
        assertThat(source.info().flags()).containsExactly(Flag.TRUNCATED);
        List<Sample> samples = Recorded.all(source);
        assertThat(samples).hasSizeBetween(3000, 3800);
        assertIq(samples, 0, scale(name));
    }

    @Test
    void aCutIqTarIsReadIfItsHeaderCameFirst() throws Exception {
        byte[] tar =
                Built.tar("a.xml", Built.iqXml(4096, "complex", "float32", 1), "d.bin", Recorded.encode("cf32", IQ));
        FileSource source = new FileSource(write("a", Arrays.copyOf(tar, 1536 + 803)), Recorded.AS_IS);
        assertThat(source.info().flags()).containsExactly(Flag.TRUNCATED);
        assertThat(Recorded.all(source)).hasSize(100);
        Invocation.of("inspect", write("b", Arrays.copyOf(Built.everyFormat(IQ).get("a.iq.tar"), 2000)))
                .assertRefused("0 XML headers");
    }

    @Test
    void polarSamplesAreScaledInTheirMagnitudeAlone() throws Exception {
        Path file = write(
                "a",
                Built.tar(
                        "a.xml",
                        Built.iqXml(1, "polar", "float64", 3),
                        "d.bin",
                        Recorded.encode("cf64", 2, Math.PI / 6)));
        Sample sample = read(file, 0).get(0);
        assertThat(sample.re()).isCloseTo(5.196152f, within(1e-5f));
        assertThat(sample.im()).isCloseTo(3f, within(1e-5f));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aWavPast4GibIsReadToItsEnd(boolean rf64) throws Exception {
        long dataBytes = (1L << 32) + 4000;
        byte[] head = Built.wav(2, 16, rf64 ? -1 : 4000, new byte[0]);
        byte[] sizes = Built.buffer(36)
                .put(Built.ascii("ds64"))
                .putInt(28)
                .putLong(0)
                .putLong(dataBytes)
                .array();
        head = rf64
                ? Built.join(Built.ascii("RF64\377\377\377\377WAVE"), sizes, Arrays.copyOfRange(head, 12, head.length))
                : head;
        Path file = write("big.wav", head);
        try (RandomAccessFile sparse = new RandomAccessFile(file.toFile(), "rw")) {
            sparse.seek(head.length + dataBytes - 4);
            sparse.write(Built.join(Recorded.encode("ci16", 0.5, -0.25), Built.ascii("LIST\4\0\0\0INFO")));
        }
        assertThat(Recordings.facts(file, Recorded.AS_IS))
                .containsEntry("samples", dataBytes / 4)
                .containsEntry("start", "2024-05-17T12:00:00Z")
                .containsEntry("truncated", false);
        assertThat(read(file, dataBytes / 4 - 1)).containsExactly(new Sample(dataBytes / 4 - 1, 0.5f, -0.25f));
    }

    @Test
    void monoWavIsRealInEveryWidth() throws Exception {
        List<Sample> expected = List.of(new Sample(0, 0.5f, 0), new Sample(1, -0.25f, 0));
        assertThat(read(write("a", Built.wav(1, 8, 0, new byte[] {(byte) 192, 96})), 0))
                .isEqualTo(expected);
        assertThat(read(write("a", Built.wav(1, 24, 6, new byte[] {0, 0, 64, 0, 0, -32})), 0))
                .isEqualTo(expected);
        assertThat(read(write("a", Built.wav(1, 32, -1, Recorded.encode("rf32", 0.5, -0.25))), 0))
                .isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource({
        "1e-9,1e9,true",
        "4e-10,2.5e9,false",
        "3.3333334e-10,3e9,true",
        "3e-9,333333333.3333333,true",
        "1.25e-11,8e10,true"
    })
    void lecroyHasAnExactRateAndItsFirstSampleTime(float intervalS, double rateHz, boolean little) throws Exception {
        Path file = write(
                "a", Built.trc(little ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN, intervalS, 1, 1, 0.5, -0.25));
        assertThat(Recordings.facts(file, Recorded.AS_IS))
                .containsEntry("sample_rate_hz", rateHz)
                .containsEntry("first_sample_s", -250e-9)
                .containsEntry("start", "2024-05-17T12:00:01.499999750Z");
        assertThat(read(file, 0)).containsExactly(new Sample(0, -0.5f, 0), new Sample(1, -1.25f, 0));
    }

    @Test
    void numpyChannelsAreTheShorterDimensionInEitherOrder() throws Exception {
        byte[] data = Recorded.encode("rf32_be", 1, 2, 3, 4, 5, 6);
        ReadSettings second = Recorded.raw("", 1, 0);
        assertThat(Recorded.all(new FileSource(write("a", Built.npy(">f4", "2, 3", data)), second)))
                .extracting(Sample::re)
                .containsExactly(4f, 5f, 6f);
        assertThat(Recorded.all(new FileSource(write("a", Built.npy(">f4", "3, 2", data)), second)))
                .extracting(Sample::re)
                .containsExactly(2f, 4f, 6f);
        byte[] fortran = Built.ascii(
                new String(Built.npy(">f4", "2, 3", data), StandardCharsets.ISO_8859_1).replace("False", "True "));
        assertThat(Recorded.all(new FileSource(write("a", fortran), second)))
                .extracting(Sample::re)
                .containsExactly(2f, 4f, 6f);
    }

    private static byte[] doubles(String shape, double... values) {
        return Built.npy("<f8", shape, Recorded.encode("rf64", values));
    }

    @Test
    void spectraComeFromEveryKnownLayout() throws IOException {
        byte[] x = doubles("3,", 10, 20, 30);
        byte[] y = doubles("3,", 2, 3, 4);
        byte[] times = doubles("2,", 0, 1);
        byte[] rows = doubles("2, 3", 1, 2, 3, 3, 4, 5);
        for (byte[] file : List.of(
                doubles("3, 2", 10, 2, 20, 3, 30, 4),
                doubles("2, 3", 30, 20, 10, 4, 3, 2),
                Built.zip("arr_0.npy", x, "arr_1.npy", y),
                Built.zip("psd.npy", y, "frequencies.npy", x, "note.npy", Built.npy("|O", "", new byte[4])),
                Built.zip("frequencies.npy", doubles("4,", 5, 15, 25, 35), "times.npy", times, "psd_arrays.npy", rows),
                Built.zip("arr_0.npy", doubles("2, 3", 10, 20, 30, 10, 20, 30), "arr_1.npy", times, "arr_2.npy", rows),
                Built.ascii("Spectrum 1\nFrequency,20,Hz\nXStart,1.0E+01,Hz\nXStop,3.0E+01,Hz\n2\n3\n4\n"))) {
            Polyline spectrum = Spectra.read(write("a", file));
            assertThat(spectrum.x()).containsExactly(10, 20, 30);
            assertThat(spectrum.y()).containsExactly(2, 3, 4);
        }
    }

    @Test
    void whatIsUnsafeOrTooLargeIsRefusedWithARemedy() throws IOException {
        String xml = new String(Built.iqXml(1, "complex", "int8", 1), StandardCharsets.UTF_8);
        Path secret = write("secret", Built.ascii("SECRET"));
        String entity = "?><!DOCTYPE a [<!ENTITY x SYSTEM \"" + secret.toUri() + "\">]>";
        byte[] bomb = Built.zip("a.npy", doubles("1,", 1));
        // The size in the directory's entry.
        ByteBuffer.wrap(bomb).order(ByteOrder.LITTLE_ENDIAN).putInt(bomb.length - 22 - 51 + 24, 1 << 30);
        Map<String, byte[]> cases = Map.of(
                "DOCTYPE",
                        Built.tar("a.xml", Built.ascii(xml.replace("?>", entity).replace("int8", "&x;"))),
                "nested more than 64 deep; copy", Built.tar("a.xml", Built.ascii("<a>".repeat(100))),
                "nested more than 64 deep, or", Built.json("{'core:x':" + "[".repeat(100)),
                "same folder", Built.tar("a.xml", Built.ascii(xml.replace("d.bin", "../secret"))),
                "numpy.save(", Built.npy("|O", "", new byte[8]),
                "pickle", Built.ascii("\u0080\4abc"),
                "100 times its size", bomb,
                "from 1 to 64", Built.wav(65, 8, 0, new byte[65]),
                "spectrogram", Built.npy("|u1", "65, 65", new byte[65 * 65]),
                "gunzip", Built.ascii("\u001F\u008B\10\0\0\0\0"));
        for (Map.Entry<String, byte[]> bad : cases.entrySet()) {
            Invocation refused = Invocation.of("inspect", write("bad", bad.getValue()));
            refused.assertRefused("bad", bad.getKey());
            assertThat(refused.err()).doesNotContain("SECRET");
        }
    }

    @Test
    void convertNeverOverwritesItsInput() throws IOException {
        Path meta = built("b.sigmf-meta");
        Invocation.of("convert", dir.resolve("b.sigmf-data"), meta).assertRefused("this is the input");
        assertThat(dir.resolve("b.sigmf-data")).hasSize(4 * 4096);
    }
}
