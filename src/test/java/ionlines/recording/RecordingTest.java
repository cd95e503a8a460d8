package ionlines.recording;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import ionlines.PublicData;
import ionlines.model.Band;
import ionlines.model.Flag;
import ionlines.model.InputException;
import ionlines.recording.Recorded.Sample;
import ionlines.recording.runs.FileSource;
import ionlines.recording.streams.PipeFeed;
import ionlines.recording.streams.StreamSource;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class RecordingTest {
    @TempDir
    Path dir;

    static Stream<String> datatypes() {
        return Stream.of("c", "r")
                .flatMap(kind -> Stream.concat(
                        Stream.of(kind + "i8", kind + "u8"),
                        Stream.of("f64", "f32", "i32", "i16", "u32", "u16")
                                .flatMap(type -> Stream.of(kind + type + "_le", kind + type + "_be"))));
    }

    private Path sigmf(String global, String captures, byte[] data) throws IOException {
        Files.write(dir.resolve("a.sigmf-data"), data);
        String json = "{'global':{'core:sample_rate':1000," + global + "},'captures':[" + captures
                + "],'annotations':[{'x':[1]}]}";
        return Files.writeString(dir.resolve("a.sigmf-meta"), json.replace('\'', '"'));
    }

    private Path tiq(String description, byte[] data) throws IOException {
        String xml =
                "<DataFile offset=\"000000890\"><DataSetsCollection xmlns=\"http://www.tektronix.com\"><DataSets><DataDescription>\r\n"
                        + description
                        + "</DataDescription><ProductSpecific><OptionKey>SECRET</OptionKey><Frequency>245e6</Frequency>"
                        + "<MaxBoardSamplingFrequency>9</MaxBoardSamplingFrequency></ProductSpecific></DataSets></DataSetsCollection></DataFile>";
        Path file = Files.writeString(dir.resolve("a.bin"), xml + " ".repeat(890 - xml.length()));
        return Files.write(file, data, StandardOpenOption.APPEND);
    }

    @ParameterizedTest
    @MethodSource("datatypes")
    void everyDatatypeReadsAlikeFromSigmfFileAndPipe(String datatype) throws Exception {
        byte[] data = Recorded.encode(datatype, 0.5, -0.25, -1, 0.125);
        List<Sample> expected = datatype.startsWith("c")
                ? List.of(new Sample(0, 0.5f, -0.25f), new Sample(1, -1, 0.125f))
                : List.of(
                        new Sample(0, 0.5f, 0),
                        new Sample(1, -0.25f, 0),
                        new Sample(2, -1, 0),
                        new Sample(3, 0.125f, 0));
        ReadSettings raw = Recorded.raw(datatype, 0, 0);
        assertThat(Recorded.all(new FileSource(sigmf("'core:datatype':'" + datatype + "'", "", data), Recorded.AS_IS)))
                .isEqualTo(expected);
        assertThat(Recorded.all(new FileSource(Files.write(dir.resolve("raw"), data), raw)))
                .isEqualTo(expected);
        assertThat(Recorded.all(new StreamSource(
                        "pipe", new PipeFeed(() -> Channels.newChannel(new ByteArrayInputStream(data))), raw, false)))
                .isEqualTo(expected);
    }

    @Test
    void aPipeSkipsAndReportsACutSample() throws Exception {
        byte[] data = Recorded.encode("ci16_le", 0, 0, 0, 0, 0.5, 0.25, 0.125);
        StreamSource pipe = new StreamSource(
                "pipe",
                new PipeFeed(() -> Channels.newChannel(new ByteArrayInputStream(data))),
                Recorded.raw("ci16_le", 0, 2),
                false);
        assertThat(Recorded.all(pipe)).containsExactly(new Sample(2, 0.5f, 0.25f));
        assertThat(pipe.info().flags()).containsExactly(Flag.TRUNCATED);
    }

    @Test
    void sigmfCapturesHaveHeadersAndGaps() throws Exception {
        Path meta = sigmf(
                "'core:datatype':'ri8','core:num_channels':2,'core:trailing_bytes':1",
                "{'core:sample_start':0,'core:header_bytes':3,'core:global_index':500},"
                        + "{'core:sample_start':2,'core:header_bytes':1,'core:global_index':510}",
                new byte[] {9, 9, 9, 0, 64, 0, 32, 9, 0, 16, 9});
        FileSource source = new FileSource(meta, Recorded.raw("", 1, 1));
        assertThat(source.info().flags()).isEmpty();
        assertThat(Recorded.all(source)).containsExactly(new Sample(1, 0.25f, 0), new Sample(10, 0.125f, 0));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "'core:datatype':'cf16'||core:datatype in the header is 'cf16'",
                "'core:datatype':'ci8','core:dataset':'../x'||same folder",
                "'core:datatype':'ci8','core:num_channels':0||from 1 to 64",
                "'core:datatype':'ci8',||a.sigmf-meta:1: not valid JSON",
                "'core:version':'1.0.0'||has no core:datatype",
                "'core:datatype':'ci8','core:metadata_only':true||metadata only",
                "'core:datatype':'ci8'|{'core:datetime':'noon'}|core:datetime"
            })
    void badMetadataIsNamed(String global, String captures, String message) throws IOException {
        Path meta = sigmf(global, captures == null ? "" : captures, new byte[8]);
        assertThatThrownBy(() -> new FileSource(meta, Recorded.AS_IS))
                .isInstanceOf(InputException.class)
                .hasMessageContaining(message);
    }

    @Test
    void tiqHonoursItsFormatAndReportsAShortfall() throws Exception {
        Path file = tiq(
                "<SamplingFrequency>1000</SamplingFrequency><NumberSamples>5</NumberSamples><NumberFormat>Int16</NumberFormat>"
                        + "<Endian>Big</Endian><Scaling>0.5</Scaling>",
                new byte[] {0, 2, -1, -4, 7});
        FileSource source = new FileSource(file, Recorded.AS_IS);
        assertThat(source.info().sampleRateHz()).isEqualTo(1000);
        assertThat(source.info().centerHz()).isEqualTo(245e6);
        assertThat(source.info().flags()).containsExactly(Flag.TRUNCATED);
        assertThat(Recorded.all(source)).containsExactly(new Sample(0, 1, -2));
    }

    @Test
    void aDamagedTiqHeaderIsNotEchoed() throws IOException {
        Path file = tiq("<Scaling>SECRET<", new byte[8]);
        assertThatThrownBy(() -> new FileSource(file, Recorded.AS_IS))
                .hasMessageContaining("damaged at line 2")
                .hasMessageNotContaining("SECRET")
                .hasNoCause();
    }

    @Test
    void theProtonRecordingHasItsListedValues() throws Exception {
        FileSource source = new FileSource(PublicData.file("schottky/protons.tiq"), Recorded.AS_IS);
        assertThat(source.info().span()).isEqualTo(new Band(244_778_900 - 156_250, 244_778_900 + 156_250));
        assertThat(source.info().start()).contains(Instant.parse("2014-08-01T08:33:15.978272700Z"));
        List<Sample> samples = Recorded.all(source);
        assertThat(samples).hasSize(102_400);
        assertThat(samples.get(0).re()).isCloseTo(-2.6834e-3f, within(1e-7f));
        assertThat(samples.get(0).im()).isCloseTo(8.289e-4f, within(1e-7f));
        double meanSquare = samples.stream()
                .mapToDouble(s -> s.re() * s.re() + s.im() * s.im())
                .average()
                .orElseThrow();
        assertThat(Math.sqrt(meanSquare)).isCloseTo(2.8349e-3, within(1e-7));
    }

    @Test
    void theSigmfLogoHasItsListedValues() throws Exception {
        List<Sample> samples =
                Recorded.all(new FileSource(PublicData.file("sigmf/sigmf_logo.sigmf-data"), Recorded.AS_IS));
        assertThat(samples).hasSize(288_000);
        assertThat(samples.subList(0, 3))
                .extracting(sample -> sample.re() * 32768)
                .containsExactly(-1f, 2f, -2f);
    }
}
