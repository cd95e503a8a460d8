package ionlines.recording;

import static org.assertj.core.api.Assertions.assertThat;

import ionlines.cli.Invocation;
import ionlines.model.Flag;
import ionlines.recording.Recorded.Sample;
import ionlines.recording.formats.Recordings;
import ionlines.recording.runs.FileSource;
import java.io.IOException;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TdmsTest {
    @TempDir
    Path dir;

    private static byte[] values(double... values) {
        return Recorded.encode("rf64", values);
    }

    private static Tdms twoChannels(Tdms file, int perChunk) {
        return file.object("/'g'/'a'", Tdms.F64, perChunk).object("/'g'/'it''s'", Tdms.F64, perChunk);
    }

    private List<Float> channel(byte[] file, int channel, boolean truncated) throws Exception {
        FileSource source = new FileSource(Files.write(dir.resolve("a"), file), Recorded.raw("", channel, 0));
        assertThat(source.info().flags().contains(Flag.TRUNCATED)).isEqualTo(truncated);
        return Recorded.all(source).stream().map(Sample::re).toList();
    }

    @Test
    void layoutsCarryOverFromSegmentToSegment() throws Exception {
        byte[] file = twoChannels(new Tdms(), 1)
                .segment(Tdms.NEW, values(1, -1, 2, -2))
                .segment(Tdms.DATA_ONLY, values(3, -3))
                .object("/'g'/'a'", -1, 0)
                .segment(Tdms.UPDATE, values(-4))
                .object("/'g'/'a'", 0, 0)
                .segment(Tdms.NEW, values(4))
                .object("/'g'/'it''s'", Tdms.F64, 2)
                .object("/'g'/'a'", Tdms.F64, 2)
                .segment(Tdms.NEW | Tdms.INTERLEAVED, values(-5, 5, -6, 6))
                .bytes();
        assertThat(channel(file, 0, false)).containsExactly(1f, 2f, 3f, 4f, 5f, 6f);
        assertThat(channel(file, 1, false)).containsExactly(-1f, -2f, -3f, -4f, -5f, -6f);
        assertThat(Invocation.of("inspect", dir.resolve("a"), "--json", "-s", "source.select=IT'S")
                        .out())
                .contains("\"channels\":1", "\"names\":[\"g/a\",\"g/it's\"]");
        Invocation.of("inspect", dir.resolve("a"), "-s", "source.select=b").assertRefused("'b' names 0");
    }

    @Test
    void dataThatIsNoMultipleOfTheChunkSizeKeepsItsChannelsInStep() throws Exception {
        byte[] file = twoChannels(new Tdms(), 2)
                .segment(Tdms.NEW, values(1, 2, -1, -2, 3, -3))
                .segment(Tdms.DATA_ONLY, values(4, 5, -4, -5))
                .bytes();
        assertThat(channel(file, 0, true)).containsExactly(1f, 2f, 3f, 4f, 5f);
        assertThat(channel(file, 1, true)).containsExactly(-1f, -2f, -3f, -4f, -5f);
        byte[] uneven = twoChannels(new Tdms(), 2)
                .segment(Tdms.NEW, values(1, 2, -1, -2, 3, 4, -3))
                .segment(Tdms.DATA_ONLY, values(5, 6, -5, -6))
                .bytes();
        assertThat(channel(uneven, 1, true)).containsExactly(-1f, -2f, -3f);
    }

    @Test
    void aCutAtAnyByteLeavesTheValuesBeforeIt() throws Exception {
        Tdms tdms = twoChannels(new Tdms(), 2).segment(Tdms.NEW, values(1, 2, -1, -2));
        int first = tdms.bytes().length;
        byte[] file =
                twoChannels(tdms, 2).segment(Tdms.NEW, values(3, 4, -3, -4)).bytes();
        for (int length = first + 1; length < file.length; length++) {
            assertThat(channel(Arrays.copyOf(file, length), 1, true))
                    .isEqualTo(length >= file.length - 8 ? List.of(-1f, -2f, -3f) : List.of(-1f, -2f));
        }
        Arrays.fill(file, first + 12, first + 20, (byte) -1);
        assertThat(channel(file, 1, true)).containsExactly(-1f, -2f, -3f, -4f);
    }

    @Test
    void pairsMaySpanChunksInEitherByteOrder() throws Exception {
        byte[] file = new Tdms(ByteOrder.BIG_ENDIAN)
                .object("/'niRF'/'niRF_iq'", Tdms.F64, 3, "IQ Gain", 2.0)
                .segment(Tdms.NEW, Recorded.encode("rf64_be", 1, -1, 2))
                .segment(Tdms.DATA_ONLY, Recorded.encode("rf64_be", -2, 3, -3))
                .bytes();
        FileSource source =
                new FileSource(Files.write(dir.resolve("x_20240517_12-30-05.tdms"), file), Recorded.raw("", 0, 0));
        assertThat(source.info().start()).contains(Instant.parse("2024-05-17T12:30:05Z"));
        assertThat(Recorded.all(source))
                .containsExactly(new Sample(0, 2, -2), new Sample(1, 4, -4), new Sample(2, 6, -6));
    }

    @ParameterizedTest
    @ValueSource(strings = {"IQ_2022-04-03_11-37-01", "IQ_03_04_2022_11_37_01"})
    void ntcapTakesItsTimeFromTheFolderAndItsRateFromTheRecord(String folder) throws IOException {
        byte[] file = new Tdms()
                .object("/'RecordHeader'/'dt'", Tdms.F64, 1)
                .object("/'RecordHeader'/'absolute timestamp'", Tdms.F64, 1)
                .object("/'RecordData'/'I'", Tdms.I16, 2)
                .object("/'RecordData'/'Q'", Tdms.I16, 2)
                .segment(Tdms.NEW, values(1 / 20e6, 2.5, 0))
                .bytes();
        Path path = Files.write(Files.createDirectory(dir.resolve(folder)).resolve("0000000.iq.tdms"), file);
        assertThat(Recordings.facts(path, Recorded.AS_IS))
                .containsEntry("sample_rate_hz", 20e6)
                .containsEntry("start", "2022-04-03T11:37:03.500Z");
    }
}
