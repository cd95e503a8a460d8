package ionlines.recording.streams;

import ionlines.dsp.ArrivalClock.Messages;
import ionlines.model.SourceState;
import ionlines.model.SourceState.Supply;
import ionlines.model.Tuning;
import ionlines.text.Throttle;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The messages of a ZeroMQ publisher, for as long as the station runs. Each holds whole samples. */
public final class ZmqFeed implements Feed {
    private static final Logger LOG = LoggerFactory.getLogger(ZmqFeed.class);

    /**
     * Where the publisher is, and what it sends.
     *
     * @param sampleBytes those of all channels together
     * @param timeoutS how long it may be silent, or how far it may fall behind its rate
     * @param checksTags whether the radio's own centre and rate must be those of the samples
     */
    public record Settings(
            String address, int sampleBytes, double rateHz, Messages messages, double timeoutS, boolean checksTags) {}

    /** Samples of a message that follow each other, and how many are missing before them. */
    private record Piece(ByteBuffer bytes, long missing) {}

    private final Settings settings;
    private final Subscription subscription;
    private final MessageGaps gaps;
    private final Deque<Piece> pieces = new ArrayDeque<>();
    private final AtomicLong looks = new AtomicLong();
    private final AtomicLong dropped = new AtomicLong();
    private final Throttle faultLog = new Throttle();
    private ByteBuffer message = ByteBuffer.allocate(0);

    /** The samples that are missing before the message. */
    private long missing;

    private volatile Tuning tuning = Tuning.UNKNOWN;

    /** Does not connect before the first read. */
    public ZmqFeed(Settings settings) {
        this.settings = settings;
        subscription = new Subscription(settings.address(), settings.timeoutS());
        gaps = new MessageGaps(settings);
    }

    @Override
    public boolean fill(ByteBuffer bytes) throws InterruptedException {
        while (bytes.hasRemaining()) {
            if ((!message.hasRemaining() && !receive()) || missing > 0) {
                return false;
            }
            int count = Math.min(bytes.remaining(), message.remaining());
            bytes.put(message.array(), message.position(), count);
            message.position(message.position() + count);
        }
        return true;
    }

    @Override
    public long resume() throws InterruptedException {
        while (!message.hasRemaining()) {
            receive();
        }
        long before = missing;
        missing = 0;
        return before;
    }

    /** Returns false if no samples came for a moment. */
    private boolean receive() throws InterruptedException {
        if (pieces.isEmpty() && !takeMessage()) {
            return false;
        }
        Piece piece = pieces.remove();
        message = piece.bytes();
        missing = piece.missing();
        return true;
    }

    private boolean takeMessage() throws InterruptedException {
        byte[] bytes = subscription.next();
        if (bytes == null) {
            looks.incrementAndGet();
            if (subscription.away()) {
                gaps.noteBreak();
                tuning = Tuning.UNKNOWN;
            }
            return false;
        }
        ByteBuffer next = ByteBuffer.wrap(bytes);
        Optional<GnuRadioHeader> header;
        try {
            header = GnuRadioHeader.read(next, tuning);
        } catch (IllegalArgumentException e) {
            return drop("has a tag that cannot be read; put a Tag Gate before GNU Radio's sink");
        }
        if (next.remaining() % settings.sampleBytes() != 0) {
            return drop("does not hold whole samples; check source.format and source.channels");
        } else if (!next.hasRemaining()) {
            return passOver("holds no samples; check that the publisher sends them as the last part");
        }
        if (settings.checksTags()) {
            header.ifPresent(tagged -> tuning = tagged.tuning());
        }
        long samples = next.remaining() / settings.sampleBytes();
        // The radio's own figure has more digits than a user would write.
        double tagRateHz = tuning.rateHz() > 0 ? tuning.rateHz() : settings.rateHz();
        NavigableMap<Long, Long> missingAt = gaps.of(header, samples, tagRateHz, (double) System.nanoTime() * 1e-9);
        missingAt.forEach((from, lost) -> {
            long to = Objects.requireNonNullElse(missingAt.higherKey(from), samples);
            int offset = next.position() + (int) (from * settings.sampleBytes());
            pieces.add(new Piece(ByteBuffer.wrap(bytes, offset, (int) (to - from) * settings.sampleBytes()), lost));
        });
        return true;
    }

    private boolean drop(String why) {
        gaps.noteBreak();
        return passOver(why);
    }

    private boolean passOver(String why) {
        if (faultLog.allows()) {
            LOG.warn("{}: a message {}. Such messages are left out.", settings.address(), why);
        }
        dropped.incrementAndGet();
        looks.incrementAndGet();
        return false;
    }

    @Override
    public Tuning tuning() {
        return tuning;
    }

    @Override
    public SourceState state() {
        return new SourceState(subscription.away() ? Supply.AWAY : Supply.IN_BURSTS, looks.get(), dropped.get());
    }

    @Override
    public void close() {
        subscription.close();
    }
}
