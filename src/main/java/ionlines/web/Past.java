package ionlines.web;

import com.fasterxml.jackson.core.JsonGenerator;
import ionlines.journal.Entry;
import ionlines.journal.Journal;
import ionlines.journal.JournalReader;
import ionlines.journal.TimeSearch;
import ionlines.model.InputException;
import ionlines.text.Json;
import ionlines.text.JsonTree;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeMap;

/** The routes that read the journal. They show no list before it is synced, as no sink does. */
final class Past {
    /** An hour may hold a gigabyte of lists, so it is cut into slots, and the first list of each stands for it. */
    private static final int SLOTS = 120;

    /** With the slots, this keeps all answers about an hour to a few megabytes. */
    private static final int MAX_LINES = 1000;

    private static final Set<String> LIST_FIELDS = Set.of("run", "file", "flags");
    private static final List<String> LINE_FIELDS = List.of("frequency_hz", "frequency_sigma_hz", "power", "track");
    private static final long HOUR_S = 3600;
    /** The end of the year 9999. */
    private static final long LAST_S = 253_402_300_799L;

    private final Journal journal;
    private final TimeSearch search;

    Past(Journal journal) {
        this.journal = journal;
        search = new TimeSearch(journal.directory());
    }

    /** Answers with one step of the search for a period's lists. The client goes on from {@code resume}. */
    Response period(Query query) {
        Instant from = Instant.ofEpochSecond(query.required("from_s", 0, LAST_S));
        long seconds = query.whole("seconds", 1, HOUR_S).orElse(HOUR_S);
        OptionalLong resumeAt = query.whole("resume", 0, Long.MAX_VALUE);
        Slots slots = new Slots(from, seconds, journal.nextSeq());
        try {
            TimeSearch.Step step = search.step(from, from.plusSeconds(seconds), resumeAt, slots::add);
            Optional<Instant> beginning = search.beginning();
            return Response.json(Json.object(out -> {
                out.writeNumberField("slots", SLOTS);
                out.writeNumberField("lists", slots.lists);
                out.writeNumberField("damage", step.damage());
                out.writeNumberField("searched", step.searched());
                if (step.resumeAt().isPresent()) {
                    out.writeNumberField("resume", step.resumeAt().getAsLong());
                }
                if (beginning.isPresent()) {
                    out.writeNumberField("beginning_s", beginning.get().getEpochSecond());
                }
                out.writeNumberField("first_seq", journal.firstSeq());
                out.writeNumberField("last_seq", slots.unsyncedSeq - 1);
                slots.marks.write(out);
                out.writeArrayFieldStart("rows");
                for (Map.Entry<Long, Entry> slot : slots.first.entrySet()) {
                    write(out, slot.getKey(), slot.getValue());
                }
                out.writeEndArray();
            }));
        } catch (IOException | InputException e) {
            return unreadable(e);
        }
    }

    /** Answers with one list, in the bytes that every sink got. */
    Response list(Query query) {
        long seq = query.required("seq", 0, Long.MAX_VALUE);
        if (seq >= journal.nextSeq()) {
            return Response.text(404, "There is no list " + seq + " yet.");
        }
        // A damaged list is reported as missing, below.
        try (JournalReader reader = new JournalReader(journal.directory(), seq, damage -> {})) {
            Entry entry = reader.nextList();
            return entry != null && entry.seq() == seq
                    ? new Response(200, Response.JSON, entry.json())
                    : Response.text(
                            404,
                            "List " + seq + " is not in the journal: "
                                    + (seq < journal.firstSeq()
                                            ? "it begins with list " + journal.firstSeq()
                                                    + ". Raise journal.max-size to keep more."
                                            : "it was dropped, or is damaged."));
        } catch (IOException | InputException e) {
            return unreadable(e);
        }
    }

    private Response unreadable(Exception e) {
        Exception named =
                e instanceof IOException io ? InputException.of(journal.directory(), "read the journal", io) : e;
        return Response.text(500, named.getMessage() + ".");
    }

    /** Writes what the page draws of a list, with the lines' fields as columns. */
    private static void write(JsonGenerator out, long slot, Entry entry) throws IOException {
        Map<String, Object> list = JsonTree.object(new String(entry.json(), StandardCharsets.UTF_8));
        List<?> lines = list.get("lines") instanceof List<?> given ? given : List.of();
        List<?> shown = lines.stream()
                .sorted(Comparator.comparingDouble(line -> -Double.parseDouble(digits(line, "power", "0"))))
                .limit(MAX_LINES)
                .toList();
        out.writeStartObject();
        out.writeNumberField("slot", slot);
        out.writeNumberField("seq", entry.seq());
        out.writeNumberField("time_s", (double) entry.time().toEpochMilli() / 1000);
        out.writeNumberField("left_out", lines.size() - shown.size());
        list.keySet().retainAll(LIST_FIELDS);
        JsonTree.writeFields(out, list);
        for (String name : LINE_FIELDS) {
            out.writeArrayFieldStart(name);
            for (Object line : shown) {
                out.writeRawValue(digits(line, name, "null"));
            }
            out.writeEndArray();
        }
        out.writeEndObject();
    }

    private static String digits(Object line, String name, String absent) {
        return line instanceof Map<?, ?> fields && fields.get(name) instanceof JsonTree.Digits digits
                ? digits.text()
                : absent;
    }

    /** Counts a period's lists, and keeps the first of each slot. */
    private static final class Slots {
        private final Map<Long, Entry> first = new TreeMap<>();
        private final Marks marks = new Marks();
        private final Instant from;
        private final long seconds;
        private final long unsyncedSeq;
        private long lists;

        Slots(Instant from, long seconds, long unsyncedSeq) {
            this.from = from;
            this.seconds = seconds;
            this.unsyncedSeq = unsyncedSeq;
        }

        void add(Entry list) {
            if (list.seq() < unsyncedSeq) {
                lists++;
                long slot = Duration.between(from, list.time()).toMillis() * SLOTS / (1000 * seconds);
                marks.add(slot, list);
                first.merge(slot, list, (a, b) -> b.time().isBefore(a.time()) ? b : a);
            }
        }
    }
}
