package ionlines.journal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JournalTest {
    private static final long NO_CAP = 1_000_000_000;

    @TempDir
    Path folder;

    private final List<String> damage = new ArrayList<>();

    private static Entry list(long seq) {
        byte[] json = ("{\"seq\":" + seq + ",\"station\":\"ÿILJ\"}").getBytes(StandardCharsets.UTF_8);
        return new Entry(Entry.Kind.LIST, seq, Instant.ofEpochSecond(seq), json);
    }

    /** Returns the first number that it gave out. */
    private long write(int count, long maxBytes) throws IOException {
        try (Journal journal = Journal.open(folder, maxBytes, "{\"version\":\"t\"}")) {
            long first = journal.nextSeq();
            List<Entry> left = LongStream.range(first, first + count)
                    .mapToObj(JournalTest::list)
                    .toList();
            while (!left.isEmpty()) {
                left = left.subList(journal.append(left), left.size());
            }
            return first;
        }
    }

    private List<Long> read(long fromSeq) throws IOException {
        damage.clear();
        List<Long> seqs = new ArrayList<>();
        try (JournalReader reader = new JournalReader(folder, fromSeq, damage::add)) {
            for (Entry entry = reader.nextList(); entry != null; entry = reader.nextList()) {
                assertThat(entry.json()).isEqualTo(list(entry.seq()).json());
                seqs.add(entry.seq());
            }
            reader.reportTail();
        }
        return seqs;
    }

    private void deleteFolder() throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            for (Path file : files.toList()) {
                Files.delete(file);
            }
        }
        Files.delete(folder);
    }

    @Test
    void aDeletedFolderIsMadeAgainAndLocked() throws IOException {
        try (Journal journal = Journal.open(folder, NO_CAP, "{}")) {
            journal.append(List.of(list(0), list(1)));
            deleteFolder();
            journal.append(List.of(list(2)));
            assertThat(journal.firstSeq()).isEqualTo(2);
            assertThat(folder.resolve("lock")).exists();
            assertThat(folder.resolve("sequence")).isNotEmptyFile();
            assertThatThrownBy(() -> Journal.open(folder, NO_CAP, "{}")).hasMessageContaining("another station");
        }
        assertThat(write(1, NO_CAP)).isEqualTo(3);
        assertThat(read(0)).containsExactly(2L, 3L);
    }

    @Test
    void aFolderOfLaterListsThatIsPutInItsPlaceIsLeftAlone(@TempDir Path elsewhere) throws IOException {
        write(5, NO_CAP);
        Path later = Files.move(folder, elsewhere.resolve("later"));
        try (Journal journal = Journal.open(folder, NO_CAP, "{}")) {
            journal.append(List.of(list(0)));
            deleteFolder();
            Files.move(later, folder);
            for (int attempt = 0; attempt < 2; attempt++) {
                assertThatThrownBy(() -> journal.append(List.of(list(1)))).hasMessageContaining("later lists");
            }
        }
        assertThat(read(0)).isEqualTo(range(0, 5));
    }

    private static List<Long> range(long from, long to) {
        return LongStream.range(from, to).boxed().toList();
    }

    private static int recordBytes() {
        return RecordFormat.size(list(0).json().length);
    }

    @Test
    void aCutAtEveryByteOfTheLastRecordKeepsTheRestAndLeavesNoHole() throws IOException {
        write(2, NO_CAP);
        byte[] sequenceBefore = Files.readAllBytes(folder.resolve("sequence"));
        write(1, NO_CAP);
        Path file = Segment.file(folder, 0);
        byte[] whole = Files.readAllBytes(file);
        for (int kept = 0; kept < recordBytes(); kept++) {
            Files.write(file, Arrays.copyOf(whole, whole.length - recordBytes() + kept));
            Files.write(folder.resolve("sequence"), sequenceBefore);
            assertThat(read(0)).isEqualTo(range(0, 2));
            assertThat(damage).hasSize(kept == 0 ? 0 : 1);
            write(2, NO_CAP);
            assertThat(read(0)).isEqualTo(range(0, 4));
            assertThat(damage).isEmpty();
        }
    }

    @Test
    void aFlippedBitAnywhereCostsOneRecordAndIsReported() throws IOException {
        write(3, NO_CAP);
        Path file = Segment.file(folder, 0);
        byte[] whole = Files.readAllBytes(file);
        int runBytes = whole.length - 3 * recordBytes();
        for (int bit = 0; bit < 8 * whole.length; bit++) {
            byte[] flipped = whole.clone();
            flipped[bit / 8] ^= (byte) (1 << (bit % 8));
            Files.write(file, flipped);
            long hit = Math.floorDiv(bit / 8 - runBytes, recordBytes());
            assertThat(read(0))
                    .isEqualTo(range(0, 3).stream().filter(seq -> seq != hit).toList());
            assertThat(damage).singleElement().asString().contains(file.toString(), "byte");
            if (bit % 9 == 0) {
                // The segment alone must keep a number from being used twice.
                Files.delete(folder.resolve("sequence"));
                assertThat(write(1, NO_CAP)).isEqualTo(3);
                assertThat(read(0)).endsWith(3L).hasSize(hit < 0 ? 4 : 3);
            }
        }
    }

    @Test
    void numbersThatWereGivenOutStayUsedWhenTheirRecordsVanish() throws IOException {
        write(5, NO_CAP);
        try (FileChannel file = FileChannel.open(Segment.file(folder, 0), StandardOpenOption.WRITE)) {
            file.truncate(file.size() - 7);
        }
        assertThat(write(1, NO_CAP)).isEqualTo(5);
        Files.delete(Segment.file(folder, 0));
        assertThat(write(1, NO_CAP)).isEqualTo(6);
    }

    @Test
    void aSegmentThatIsDeletedUnderTheWriterIsReplaced() throws IOException {
        try (Journal journal = Journal.open(folder, NO_CAP, "{}")) {
            journal.append(List.of(list(0)));
            Files.delete(Segment.file(folder, 0));
            journal.append(List.of(list(1)));
        }
        assertThat(read(0)).containsExactly(1L);
    }

    @Test
    void theCapRemovesTheOldestAndEverySegmentNamesItsRun() throws IOException {
        write(400, 10_000);
        write(100, 10_000);
        long bytes = 0;
        for (Path file : Segment.in(folder).values()) {
            bytes += Files.size(file);
            try (Segment segment = new Segment(file, damage::add)) {
                assertThat(segment.next().kind()).isEqualTo(Entry.Kind.RUN);
            }
        }
        assertThat(bytes).isBetween(9000L, 10_000L);
        assertThat(read(0)).isEqualTo(range(Segment.in(folder).firstKey(), 500));
        assertThat(read(477)).isEqualTo(range(477, 500));
    }

    @Test
    void aReaderFollowsTheWriterAcrossSegments() throws IOException {
        try (Journal journal = Journal.open(folder, 10_000, "{}");
                JournalReader reader = new JournalReader(folder, 0, damage::add)) {
            for (long seq = 0; seq < 50; seq++) {
                assertThat(reader.nextList()).isNull();
                journal.append(List.of(list(seq)));
                assertThat(reader.nextList().seq()).isEqualTo(seq);
            }
        }
        assertThat(damage).isEmpty();
    }

    @Test
    void oneStationPerDirectory() throws IOException {
        try (Journal first = Journal.open(folder, NO_CAP, "{}")) {
            assertThatThrownBy(() -> Journal.open(first.directory(), NO_CAP, "{}"))
                    .hasMessageContaining("another station");
        }
        assertThat(write(1, NO_CAP)).isZero();
    }

    @Test
    void aNewerFormatIsRefusedAndLeftAlone() throws IOException {
        ByteBuffer record = RecordFormat.encode(list(0)).putShort(4, (short) 2);
        byte[] bytes = new byte[record.remaining()];
        record.get(0, bytes);
        ByteBuffer.wrap(bytes).putInt(32, RecordFormat.checksum(bytes, 32));
        Files.write(Segment.file(folder, 0), bytes);
        assertThatThrownBy(() -> write(1, NO_CAP)).hasMessageContaining("format 2");
        assertThat(Segment.file(folder, 0)).hasBinaryContent(bytes);
    }
}
