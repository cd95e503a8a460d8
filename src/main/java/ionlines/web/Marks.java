package ionlines.web;

import com.fasterxml.jackson.core.JsonGenerator;
import ionlines.journal.Entry;
import ionlines.model.Flag;
import ionlines.model.LineList;
import ionlines.text.JsonTree;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What stands out among all the lists of a period: each flag of each slot, each run, and each stack. */
final class Marks {
    /** Of each kind. There is room for eight flags in every slot. */
    private static final int MAX_MARKS = 1000;

    /** In a string, its quotes would be escaped. */
    private static final byte[] LINES = ",\"lines\":".getBytes(StandardCharsets.UTF_8);

    /** The first list of those that have a flag in one slot, or that are of one run; or a stack. */
    private record Mark(String name, long slot, long seq, double timeS) {}

    private final Map<String, Mark> flags = new LinkedHashMap<>();
    private final Map<String, Mark> runs = new LinkedHashMap<>();
    private final Map<String, Mark> stacks = new LinkedHashMap<>();

    void add(long slot, Entry list) {
        Map<String, Object> head = head(list.json());
        for (Object flag : head.get("flags") instanceof List<?> given ? given : List.of()) {
            if (!flag.equals(Flag.SIMULATED.label())) {
                note(flags, slot + " " + flag, flag.toString(), slot, list);
            }
        }
        if (LineList.STACK_MODE.equals(head.get("mode"))) {
            note(stacks, String.valueOf(list.seq()), "", slot, list);
        } else if (head.get("run") instanceof String run) {
            note(runs, run, run, slot, list);
        }
    }

    private static void note(Map<String, Mark> marks, String key, String name, long slot, Entry list) {
        Mark known = marks.get(key);
        if (known == null ? marks.size() < MAX_MARKS : list.seq() < known.seq()) {
            marks.put(key, new Mark(name, slot, list.seq(), (double) list.time().toEpochMilli() / 1000));
        }
    }

    /** Reads only the fields before the lines, since an hour's lines may take a gigabyte. */
    private static Map<String, Object> head(byte[] json) {
        int end = 0;
        while (end + LINES.length <= json.length
                && !Arrays.equals(json, end, end + LINES.length, LINES, 0, LINES.length)) {
            end++;
        }
        try {
            return JsonTree.object(new String(json, 0, end, StandardCharsets.UTF_8) + "}");
        } catch (IOException notAList) {
            return Map.of();
        }
    }

    void write(JsonGenerator out) throws IOException {
        out.writeArrayFieldStart("marks");
        write(out, "flag", flags);
        write(out, "run", runs);
        write(out, "stack", stacks);
        out.writeEndArray();
    }

    private static void write(JsonGenerator out, String kind, Map<String, Mark> marks) throws IOException {
        for (Mark mark : marks.values()) {
            out.writeStartObject();
            out.writeStringField("kind", kind);
            out.writeStringField("name", mark.name());
            out.writeNumberField("slot", mark.slot());
            out.writeNumberField("seq", mark.seq());
            out.writeNumberField("time_s", mark.timeS());
            out.writeEndObject();
        }
    }
}
