package ionlines.upstream;

import ionlines.health.Workers;
import ionlines.journal.Entry;
import ionlines.journal.Journal;
import ionlines.journal.JournalReader;
import ionlines.model.InputException;
import ionlines.text.Json;
import ionlines.text.Throttle;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.zeromq.SocketType;
import org.zeromq.ZContext;
import org.zeromq.ZMQ;

/** Answers "FIRST LAST" with a summary and then those lists from the journal, a bounded page at a time. */
public final class ZmqReplay implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(ZmqReplay.class);
    private static final Pattern RANGE = Pattern.compile("\\s*(\\d{1,18})(?:\\s+(\\d{1,18}))?\\s*");
    private static final int PAGE_LISTS = 1000;
    private static final int PAGE_BYTES = 1_000_000;
    private static final int QUEUED_PAGES = 2;
    private static final int POLL_MS = 200;
    private static final long END_WAIT_MS = 2000;

    private final Journal journal;
    private final String run;
    private final long runFrom;
    private final ZContext context;
    private final ZMQ.Socket socket;
    private final Throttle damageLog = new Throttle();
    private final Thread thread;
    private volatile boolean closed;

    /** Takes the journal before the first list of {@code run}. */
    public ZmqReplay(Endpoint endpoint, Journal journal, String run, Workers workers) {
        this.run = run;
        runFrom = journal.nextSeq();
        this.journal = journal;
        context = ZmqSockets.context(workers);
        socket = ZmqSockets.bind(context, SocketType.REP, QUEUED_PAGES, endpoint, "zmq.replay-bind");
        socket.setReceiveTimeOut(POLL_MS);
        thread = workers.start("replay", this::serve);
    }

    private void serve() {
        try (context) {
            while (!closed) {
                String request = socket.recvStr();
                if (request != null) {
                    while (socket.hasReceiveMore()) {
                        socket.recv();
                    }
                    List<byte[]> parts = answer(request);
                    for (int i = 0; i < parts.size(); i++) {
                        socket.send(parts.get(i), i + 1 < parts.size() ? ZMQ.SNDMORE : 0);
                    }
                }
            }
        }
    }

    private List<byte[]> answer(String request) {
        Matcher range = RANGE.matcher(request);
        if (!range.matches()) {
            return error("send the first and last sequence number, such as \"40 49\"");
        }
        long first = Long.parseLong(range.group(1));
        long last = Math.min(
                journal.nextSeq() - 1, range.group(2) == null ? Long.MAX_VALUE : Long.parseLong(range.group(2)));
        try {
            return page(first, last);
        } catch (IOException | InputException e) {
            return error("cannot read the journal: " + e.getMessage());
        }
    }

    private List<byte[]> page(long first, long last) throws IOException {
        List<byte[]> parts = new ArrayList<>();
        long bytes = 0;
        Entry entry;
        try (JournalReader reader = new JournalReader(journal.directory(), first, this::damaged)) {
            while ((entry = reader.nextList()) != null
                    && entry.seq() <= last
                    && parts.size() < PAGE_LISTS
                    && bytes < PAGE_BYTES) {
                parts.add(entry.json());
                bytes += entry.json().length;
            }
        }
        long more = entry != null && entry.seq() <= last ? entry.seq() : -1;
        parts.add(0, bytes(json -> {
            json.writeNumberField("count", parts.size());
            json.writeNumberField("oldest_seq", journal.firstSeq());
            json.writeStringField("run", run);
            json.writeNumberField("run_from", runFrom);
            if (more >= 0) {
                json.writeNumberField("more_from", more);
            }
        }));
        return parts;
    }

    private void damaged(String message) {
        if (damageLog.allows()) {
            LOG.warn("{}.", message);
        }
    }

    private static List<byte[]> error(String message) {
        return List.of(bytes(json -> json.writeStringField("error", message)));
    }

    private static byte[] bytes(Json.Fields fields) {
        return Json.object(fields).getBytes(StandardCharsets.UTF_8);
    }

    @Override
    public void close() {
        closed = true;
        Workers.join(thread, END_WAIT_MS);
    }
}
