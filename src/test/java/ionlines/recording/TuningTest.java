package ionlines.recording;

import static org.assertj.core.api.Assertions.assertThat;

import ionlines.cli.Invocation;
import ionlines.recording.formats.Recordings;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The centre and the time, wherever a recorder has put them. */
class TuningTest {
    @TempDir
    Path dir;

    private Map<String, Object> facts(String name, byte[] bytes) throws IOException {
        return Recordings.facts(Files.write(dir.resolve(name), bytes), Recorded.AS_IS);
    }

    /** Returns a stereo file with this text as its auxi chunk, if there is any. */
    static byte[] wav(byte[] auxi) {
        byte[] layout = Built.bytes(Built.buffer(24)
                .put(Built.ascii("fmt "))
                .putInt(16)
                .putShort((short) 1)
                .putShort((short) 2)
                .putInt(Built.RATE_HZ)
                .putInt(4 * Built.RATE_HZ)
                .putShort((short) 4)
                .putShort((short) 16));
        byte[] padded = Arrays.copyOf(auxi, (auxi.length + 1) / 2 * 2);
        return Built.join(
                Built.ascii("RIFF\0\0\0\0WAVE"),
                layout,
                Built.bytes(Built.buffer(8).put(Built.ascii("auxi")).putInt(auxi.length)),
                padded,
                Built.ascii("data\20\0\0\0"),
                new byte[16]);
    }

    /** The chunk says 12:00:00 on the 17th. */
    @ParameterizedTest
    @CsvSource({
        "ring_2024-05-17T09_59_59_870.wav, 2024-05-17T10:00:00Z",
        "rec0.2024-05-17T06_14_58_000.wav, 2024-05-17T06:15:00Z",
        "ring_2024-05-17T19_00_00_000.wav, 2024-05-17T19:00:00Z",
        "HDSDR_20240517_100000Z_7100kHz_RF.wav, 2024-05-17T12:00:00Z"
    })
    void sdrangelsNameGivesTheZoneOfItsChunk(String name, String start) throws IOException {
        assertThat(facts(name, Built.wav(2, 16, 16, new byte[16]))).containsEntry("start", start);
    }

    @Test
    void ntcapAndTheOlderPuyuanFillFourFifthsOfTheirRate() throws IOException {
        byte[] puyuan = Built.puyuan(Built.tone(64), 64, 0, packet -> 0);
        Arrays.fill(puyuan, 32, 256, (byte) 0);
        Path older = Files.write(dir.resolve("a.data"), puyuan);
        Path ntcap = Files.write(dir.resolve("a.tdms"), Tdms.ntcap(1e6, 1e-4, Built.tone(64)));
        assertThat(Recordings.facts(ntcap, Recorded.AS_IS)).containsEntry("bandwidth_hz", 8e5);
        for (Path file : new Path[] {older, ntcap}) {
            assertThat(Recordings.facts(file, Recorded.raw("", 0, 0))).containsEntry("bandwidth_hz", 800.0);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-16LE", "x-UTF-16LE-BOM", "UTF-8"})
    void anXmlChunkComesBeforeTheName(String charset) throws IOException {
        String xml = "<?xml version=\"1.0\"?><SDR-XML-Root><Definition Folder=\"" + "x".repeat(900)
                + "\" RadioCenterFreq=\"5800000000\" UTCSeconds=\"1741075200\"/></SDR-XML-Root>";
        assertThat(facts("near 144MHz.wav", wav(xml.getBytes(Charset.forName(charset)))))
                .containsEntry("center_frequency_hz", 5.8e9)
                .containsEntry("start", "2025-03-04T08:00:00Z");
    }

    @ParameterizedTest
    @CsvSource({
        "baseband_433920000Hz_08-15-30_04-03-2025.wav, 433.92e6, 2025-03-04T08:15:30Z",
        "SDRSharp_20250304_081530Z_433920000Hz_IQ.wav, 433.92e6, 2025-03-04T08:15:30Z",
        "HDSDR_20250304_081530Z_710kHz_RF.wav, 710e3, 2025-03-04T08:15:30Z",
        "HDSDR_20250304_081530Z_7100kHz_AF.wav, , 2025-03-04T08:15:30Z",
        "ring 244.9MHz.wav, 244.9e6, ",
        "tone_1000Hz.wav, , ",
        "from_10MHz_to_20MHz.wav, , "
    })
    void aNameCountsWhereItIsPlain(String name, Double centerHz, String start) throws IOException {
        Map<String, Object> facts = facts(name, wav(new byte[0]));
        assertThat(facts.get("center_frequency_hz")).isEqualTo(centerHz);
        assertThat(facts.get("start")).isEqualTo(start);
    }

    @Test
    void aTimeMayHaveAnyNumberOfDigits() throws IOException {
        Files.write(dir.resolve("a.sigmf-data"), new byte[16]);
        assertThat(facts(
                        "a.sigmf-meta",
                        Built.sigmf("ci16_le", "{'core:datetime':'2025-03-04T08:00:00.987654321987654Z'}")))
                .containsEntry("start", "2025-03-04T08:00:00.987654321Z");
    }

    @Test
    void aNoteBesideTheSamplesIsIgnored() throws IOException {
        byte[] file = Built.zip(
                "remark.npy", Built.npy("<U3", "4,", new byte[48]),
                "x.npy", Built.npy("<c8", "5,", new byte[40]),
                "center.npy", Built.npy("|S4", "", new byte[4]),
                "fc.npy", Built.npy("<f8", "", Recorded.encode("rf64", 3e8)));
        assertThat(facts("a.npz", file)).containsEntry("samples", 5L).containsEntry("center_frequency_hz", 3e8);
    }

    @Test
    void aCompressedArchiveIsNamedEvenIfAFormatIsGiven() throws IOException {
        Map<String, byte[]> files = Map.of(
                "gunzip", Built.ascii("\u001F\u008B\10\0\0\0\0\0"),
                "unxz", Built.ascii("\u00FD7zXZ\0\0\4"),
                "unzip", Built.zip("a/a.sigmf-meta", new byte[4]));
        for (Map.Entry<String, byte[]> file : files.entrySet()) {
            Invocation.of("inspect", Files.write(dir.resolve("a.sigmf.z"), file.getValue()), "-s", "source.format=cu8")
                    .assertRefused("compressed", file.getKey());
        }
    }
}
