package ionlines.recording.streams;

import ionlines.model.SourceState;
import ionlines.model.SourceState.Supply;
import ionlines.text.Throttle;
import java.nio.ByteBuffer;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The messages of a ZeroMQ publisher, for as long as the station runs. Each holds whole samples. */
public final class ZmqFeed implements Feed {
    private static final Logger LOG = LoggerFactory.getLogger(ZmqFeed.class);

    /** Whether the samples of one message go on in the next. */
    public enum Messages {
        AUTO,
        CONTINUOUS,
        SEPARATE
    }

    /**
     * Where the publisher is, and what it sends.
     *
     * @param sampleBytes those of all channels together
     * @param timeoutS how long it may be silent, or how far it may fall behind its rate
     */
    public record Settings(String address, int sampleBytes, double rateHz, Messages messages, double timeoutS) {}

    private final Settings settings;
    private final Subscription subscription;
    private final MessageClock clock;
    private final AtomicLong looks = new AtomicLong();
    private final AtomicLong dropped = new AtomicLong();
    private final Throttle faultLog = new Throttle();
    private ByteBuffer message = ByteBuffer.allocate(0);

    /** The samples that are missing before the message. */
    private long missing;

    private boolean broken;
    private OptionalLong nextCount = OptionalLong.empty();

    /** Does not connect before the first read. */
    public ZmqFeed(Settings settings) {
        this.settings = settings;
        subscription = new Subscription(settings.address(), settings.timeoutS());
        clock = new MessageClock(settings.rateHz(), settings.messages(), settings.timeoutS());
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
        byte[] bytes = subscription.next();
        if (bytes == null) {
            looks.incrementAndGet();
            broken |= subscription.away();
            return false;
        }
        ByteBuffer next = ByteBuffer.wrap(bytes);
        OptionalLong count;
        try {
            count = GnuRadioHeader.pass(next);
        } catch (IllegalArgumentException e) {
            return drop("has a tag that cannot be read; put a Tag Gate before GNU Radio's sink");
        }
        if (next.remaining() % settings.sampleBytes() != 0) {
            return drop("does not hold whole samples; check source.format and source.channels");
        } else if (!next.hasRemaining()) {
            return passOver("holds no samples; check that the publisher sends them as the last part");
        }
        long samples = next.remaining() / settings.sampleBytes();
        long counted = count.isPresent() && nextCount.isPresent() ? count.getAsLong() - nextCount.getAsLong() : 0;
        boolean trusted = count.isPresent() && !broken && counted >= 0 && counted <= Integer.MAX_VALUE;
        // The clock must hear of what the count shows, or it would find that loss a second time.
        long timed = clock.missingBefore(
                samples + (trusted ? counted : 0),
                (double) System.nanoTime() * 1e-9,
                broken || (count.isPresent() && !trusted));
        missing = trusted && settings.messages() != Messages.SEPARATE ? counted : timed;
        nextCount = count.stream().map(first -> first + samples).findAny();
        broken = false;
        message = next;
        return true;
    }

    private boolean drop(String why) {
        broken = true;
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
    public SourceState state() {
        return new SourceState(subscription.away() ? Supply.AWAY : Supply.IN_BURSTS, looks.get(), dropped.get());
    }

    @Override
    public void close() {
        subscription.close();
    }
}
