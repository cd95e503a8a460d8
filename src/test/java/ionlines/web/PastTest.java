package ionlines.web;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import ionlines.journal.Entry;
import ionlines.journal.Journal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PastTest {
    private static final long NOON_S = 1_797_768_000L;
    private static final String ONE_LINE = "{\"frequency_hz\":245000000.5,\"power\":1e-7,\"track\":3}";

    @TempDir
    Path dir;

    private Journal journal;
    private Past past;

    private void open(long maxBytes) {
        journal = Journal.open(dir, maxBytes, "{}");
        past = new Past(journal);
    }

    @AfterEach
    void close() throws IOException {
        journal.close();
    }

    private static String json(long seq, String lines, int padding) {
        return "{\"seq\":" + seq + ",\"run\":\"r\",\"flags\":[\"gap\"],\"lines\":[" + lines + "]}"
                + " ".repeat(padding);
    }

    /** Appends lists, each at the seconds after noon that its number gives. */
    private void store(int count, LongUnaryOperator seconds, String lines, int padding) throws IOException {
        List<Entry> lists = LongStream.range(journal.nextSeq(), journal.nextSeq() + count)
                .mapToObj(seq -> new Entry(
                        Entry.Kind.LIST,
                        seq,
                        Instant.ofEpochSecond(NOON_S + seconds.applyAsLong(seq)),
                        json(seq, lines, padding).getBytes(UTF_8)))
                .toList();
        for (int done = 0; done < count; ) {
            done += journal.append(lists.subList(done, count));
        }
    }

    /** Returns every step of a search, as the page asks for them. */
    private List<Answer> steps(long fromS) {
        List<Answer> steps = new ArrayList<>();
        for (String resume = ""; steps.isEmpty() || !resume.isEmpty(); ) {
            Answer step = Answer.of(text(past.period(new Query("from_s=" + (NOON_S + fromS) + resume))));
            resume = step.fields().containsKey("resume") ? "&resume=" + (long) step.number("resume") : "";
            steps.add(step);
        }
        return steps;
    }

    @Test
    void marksComeFromAllListsAndNameTheFirstOfEach() throws IOException {
        open(1 << 24);
        List<String> heads = List.of(
                "\"run\":\"a\",\"flags\":[\"simulated\"]",
                "\"run\":\"a\",\"file\":\",\\\"lines\\\":\",\"flags\":[\"gap\"]",
                "\"run\":\"b\",\"flags\":[\"gap\",\"clipped\"]",
                "\"run\":\"b\",\"mode\":\"stack\",\"flags\":[]");
        for (int seq = 0; seq < heads.size(); seq++) {
            byte[] json = ("{" + heads.get(seq) + ",\"lines\":[]}").getBytes(UTF_8);
            journal.append(List.of(new Entry(Entry.Kind.LIST, seq, Instant.ofEpochSecond(NOON_S + seq), json)));
        }
        assertThat(steps(0).get(0).objects("marks"))
                .extracting(mark -> mark.text("kind") + " " + mark.text("name") + " " + (long) mark.number("seq"))
                .containsExactly("flag gap 1", "flag clipped 2", "run a 0", "run b 2", "stack  3");
    }

    private static String text(Response response) {
        return new String(response.body(), UTF_8);
    }

    private static double sum(List<Answer> steps, String name) {
        return steps.stream().mapToDouble(step -> step.number(name)).sum();
    }

    private static List<Long> seqs(List<Answer> steps) {
        return steps.stream()
                .flatMap(step -> step.objects("rows").stream())
                .map(row -> (long) row.number("seq"))
                .sorted()
                .toList();
    }

    @Test
    void anHourIsShownByTheFirstListOfEachSlot() throws IOException {
        open(400_000);
        store(1500, seq -> 10 * seq, ONE_LINE, 0);
        List<Answer> steps = steps(3600);
        assertThat(sum(steps, "lists")).isEqualTo(360);
        assertThat(seqs(steps))
                .isEqualTo(LongStream.range(0, 120)
                        .map(slot -> 360 + 3 * slot)
                        .boxed()
                        .toList());
        Answer row = steps.get(0).objects("rows").get(1);
        assertThat(row.number("time_s")).isEqualTo(NOON_S + 3630.0);
        assertThat(row.numbers("frequency_hz")).containsExactly(245000000.5);
        assertThat(row.numbers("track")).containsExactly(3.0);
        assertThat(row.text("flags") + row.text("run")).isEqualTo("[gap]r");

        assertThat(seqs(steps(-3600))).isEmpty();
        assertThat(steps(-3600).get(0).number("beginning_s")).isEqualTo((double) NOON_S);
    }

    @Test
    void listsAreFoundWhereTimeRanBackwardsAndInASegmentThatHasGrown() throws IOException {
        open(400_000);
        store(900, seq -> seq == 5 || seq == 444 || seq == 898 ? seq - 86_400 : seq, ONE_LINE, 0);
        assertThat(seqs(steps(-86_400))).containsExactly(5L, 444L, 898L);
        store(1, seq -> 2000 - 86_400, ONE_LINE, 0);
        assertThat(seqs(steps(-86_400))).containsExactly(5L, 444L, 898L, 900L);
    }

    @Test
    void aLargeJournalIsSearchedInStepsFromTheLikelyPlace() throws IOException {
        open(32_000_000);
        store(280, seq -> 30 * seq, ONE_LINE, 100_000);
        List<Answer> steps = steps(0);
        assertThat(steps).hasSizeGreaterThan(1).allMatch(step -> step.number("lists") <= 100);
        assertThat(seqs(steps.subList(0, 1))).contains(119L);
        assertThat(seqs(steps)).isEqualTo(LongStream.range(0, 120).boxed().toList());
    }

    @Test
    void aCrowdedListIsDrawnByItsStrongestLinesAndOpensWhole() throws IOException {
        open(1_000_000);
        String lines = IntStream.rangeClosed(1, 1200)
                .mapToObj(i -> "{\"frequency_hz\":" + i + ",\"power\":" + i + "}")
                .collect(Collectors.joining(","));
        store(1, seq -> 0, lines, 0);
        Answer row = steps(0).get(0).objects("rows").get(0);
        assertThat(row.numbers("frequency_hz")).hasSize(1000).allMatch(hz -> hz > 200);
        assertThat(row.number("left_out")).isEqualTo(200);
        assertThat(text(past.list(new Query("seq=0")))).isEqualTo(json(0, lines, 0));
    }

    @Test
    void damageIsCountedAndHidesNoOtherList() throws IOException {
        open(1_000_000);
        store(3, seq -> 7200 * seq, ONE_LINE, 0);
        Path segment = dir.resolve("0000000000000000000.journal");
        byte[] bytes = Files.readAllBytes(segment);
        // In the header of the second list.
        bytes[new String(bytes, ISO_8859_1).indexOf("{\"seq\":1") - 10] ^= 1;
        Files.write(segment, bytes);
        assertThat(seqs(steps(14_400))).containsExactly(2L);
        assertThat(sum(steps(7200), "damage")).isEqualTo(1);
        assertThat(text(past.list(new Query("seq=1")))).contains("List 1 is not in the journal", "damaged");
    }

    @Test
    void whatCannotBeGivenIsExplained() throws IOException {
        open(20_000);
        assertThat(seqs(steps(0))).isEmpty();
        store(300, seq -> seq, ONE_LINE, 0);
        assertThat(text(past.list(new Query("seq=0"))))
                .contains("begins with list " + journal.firstSeq(), "journal.max-size");
        assertThat(text(past.list(new Query("seq=300")))).contains("no list 300 yet");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> past.period(new Query("from_s=0&seconds=3601")))
                .withMessage("seconds must be a whole number from 1 to 3600");

        Path away = dir.resolveSibling(dir.getFileName() + "-away");
        Files.move(dir, away);
        Response response = past.period(new Query("from_s=0"));
        Files.move(away, dir);
        assertThat(response.status()).isEqualTo(500);
        assertThat(text(response)).contains(dir.toString(), "read the journal");
    }
}
