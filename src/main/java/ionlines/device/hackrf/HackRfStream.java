package ionlines.device.hackrf;

import ionlines.device.Acquisition;
import ionlines.device.DeviceException;
import ionlines.model.SampleBlock;
import ionlines.model.Trigger;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** The samples of a HackRF One, shifted so that the wanted span lies around zero. */
public final class HackRfStream implements Acquisition {
    private static final int TURN = HackRfSettings.OFFSET_DIVISOR;
    private static final int MAX_BLOCK_SAMPLES = 16384;
    private static final long CLOCK_POLL_NS = 100_000_000;

    private final HackRfSettings settings;
    private final Radio radio;
    private final Shortfalls shortfalls;
    private final byte[] bytes = new byte[2 * MAX_BLOCK_SAMPLES];
    private final float[] cos = new float[MAX_BLOCK_SAMPLES + TURN];
    private final float[] sin = new float[cos.length];
    private final @Nullable Trigger trigger;
    private final boolean startedOnClock;
    private ByteBuffer transfer = ByteBuffer.allocate(0);
    /** The position in the stream of the transfer's next byte. */
    private long position;

    private long lastBytesNs;
    private long clockPolledNs;
    private boolean clockLost;

    /** Connects, and starts the stream. */
    public HackRfStream(HackRfSettings settings) {
        this.settings = settings;
        for (int i = 0; i < cos.length; i++) {
            cos[i] = (float) (Math.cos(2 * Math.PI * (i % TURN) / TURN) / 128);
            sin[i] = (float) (-Math.sin(2 * Math.PI * (i % TURN) / TURN) / 128);
        }
        trigger = settings.waitForTrigger() ? new Trigger(0, true) : null;
        radio = new Radio(settings.port().get());
        try {
            startedOnClock = settings.externalClock() && radio.seesExternalClock();
            radio.start(settings);
        } catch (DeviceException e) {
            radio.close();
            throw e;
        }
        clockLost = settings.externalClock() && !startedOnClock;
        lastBytesNs = System.nanoTime();
        clockPolledNs = lastBytesNs;
        shortfalls = new Shortfalls((double) settings.sampleRateHz(), lastBytesNs);
    }

    @Override
    public boolean read(SampleBlock block) {
        if (!transfer.hasRemaining() && !nextTransfer()) {
            return false;
        }
        int count = Math.min(transfer.remaining() / 2, Math.min(block.capacity(), MAX_BLOCK_SAMPLES));
        transfer.get(bytes, 0, 2 * count);
        long index = (position + shortfalls.lostBytes()) / 2;
        int phase = (int) (index % TURN);
        float[] re = block.re();
        float[] im = block.im();
        int rails = 0;
        for (int i = 0; i < count; i++) {
            int x = bytes[2 * i];
            int y = bytes[2 * i + 1];
            // Only 127, -127 and -128 carry into bit 7.
            rails |= (Math.abs(x) + 1) | (Math.abs(y) + 1);
            re[i] = x * cos[phase + i] - y * sin[phase + i];
            im[i] = x * sin[phase + i] + y * cos[phase + i];
        }
        position += 2L * count;
        block.describe(index, count, false);
        block.markTrigger(trigger);
        if (rails >= 128) {
            block.markClippedUpstream();
        }
        if (clockLost) {
            block.markUnlocked();
        }
        return true;
    }

    private boolean nextTransfer() {
        transfer = radio.next();
        long nowNs = System.nanoTime();
        if (transfer.remaining() % 2 != 0) {
            throw radio.problem("sent half a sample; check the cable");
        }
        if (transfer.hasRemaining()) {
            lastBytesNs = nowNs;
        } else if ((position > 0 || !settings.waitForTrigger()) && (nowNs - lastBytesNs) * 1e-9 > settings.timeoutS()) {
            throw radio.problem("no samples come; replug it, without a hub");
        }
        // No byte is passed on before a poll has vouched for it.
        if (!transfer.hasRemaining() || position + transfer.remaining() > shortfalls.polledBytes()) {
            radio.poll(shortfalls, nowNs);
        }
        watchClock(nowNs);
        int doubtful = (int) Math.max(0, Math.min(transfer.remaining(), shortfalls.doubtfulUntil() - position));
        position += doubtful;
        return transfer.position(transfer.position() + doubtful).hasRemaining();
    }

    private void watchClock(long nowNs) {
        if (settings.externalClock() && nowNs - clockPolledNs > CLOCK_POLL_NS) {
            clockPolledNs = nowNs;
            boolean present = radio.seesExternalClock();
            // The radio chooses its clock only when it starts to receive.
            if (present && clockLost) {
                throw radio.problem("its external clock is back, which takes a restart");
            }
            clockLost = !present;
        }
    }

    @Override
    public void close() {
        radio.close();
    }
}
