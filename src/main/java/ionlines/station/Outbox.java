package ionlines.station;

import ionlines.model.LineList;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;

/** Lists on their way from one thread to another, bounded by the size of their JSON. */
final class Outbox {
    private static final int MAX_BATCH = 64;

    /**
     * A list, the bytes that every sink gets, and the sample at which its source would go on.
     *
     * @param settings the journal's description of the run, if it changes with this list
     */
    record Item(LineList list, byte[] json, long resumeIndex, Optional<String> settings) {}

    private final Deque<Item> items = new ArrayDeque<>();
    private final long maxBytes;
    private final boolean lossy;
    private long bytes;
    private boolean hurried;
    private boolean closed;

    /** When full, a lossy one refuses lists, and any other makes the sender wait. */
    Outbox(long maxBytes, boolean lossy) {
        this.maxBytes = maxBytes;
        this.lossy = lossy;
    }

    /** Returns false if the list was refused. */
    synchronized boolean offer(Item item) throws InterruptedException {
        if (lossy && bytes >= maxBytes) {
            return false;
        }
        while (bytes >= maxBytes && !hurried) {
            wait();
        }
        items.add(item);
        bytes += item.json().length;
        notifyAll();
        return true;
    }

    /** Waits for the oldest lists, which stay until they are removed; empty once closed and drained. */
    synchronized List<Item> peek() throws InterruptedException {
        while (items.isEmpty() && !closed) {
            wait();
        }
        return items.stream().limit(MAX_BATCH).toList();
    }

    synchronized void remove(int count) {
        for (int i = 0; i < count; i++) {
            bytes -= items.remove().json().length;
        }
        notifyAll();
    }

    /** Waits until every list has been removed, unless the station is stopping. */
    synchronized void awaitEmpty() throws InterruptedException {
        while (!items.isEmpty() && !hurried) {
            wait();
        }
    }

    synchronized int size() {
        return items.size();
    }

    /** Lets the last lists of a stopping station in without waiting. */
    synchronized void hurry() {
        hurried = true;
        notifyAll();
    }

    synchronized void close() {
        closed = true;
        notifyAll();
    }

    synchronized boolean isClosed() {
        return closed;
    }
}
