package ionlines.device.hackrf;

import ionlines.device.Acquisition;
import ionlines.device.DeviceException;
import ionlines.dsp.Downconverter;
import ionlines.dsp.Unpacker;
import ionlines.model.SampleBlock;
import ionlines.model.Trigger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The samples of a HackRF One, shifted so that the wanted span lies around zero. */
public final class HackRfStream implements Acquisition {
    private static final float UNIT = 1f / 128;
    private static final float RAIL = 127 * UNIT;
    private static final int MAX_BLOCK_SAMPLES = 16384;
    private static final long CLOCK_POLL_NS = 100_000_000;

    private final HackRfSettings settings;
    private final Radio radio;
    private final Shortfalls shortfalls;
    private final ByteBuffer bytes =
            ByteBuffer.allocateDirect(2 * MAX_BLOCK_SAMPLES).order(ByteOrder.LITTLE_ENDIAN);
    private final Unpacker unpacker = new Unpacker(
            bytes.asFloatBuffer()::get,
            false,
            'i',
            8,
            List.of(new Unpacker.Part(0, UNIT, 0), new Unpacker.Part(1, UNIT, 0)));
    private final float[][] planes = new float[2][];
    private final Downconverter shifter;
    private final Downconverter.Receiver receiver = this::receive;
    private final @Nullable Trigger trigger;
    private final boolean startedOnClock;
    private ByteBuffer transfer = ByteBuffer.allocate(0);
    /** The position in the stream of the transfer's next byte. */
    private long position;

    private long blockIndex;
    private long lastBytesNs;
    private long clockPolledNs;
    private boolean clockLost;

    /** Connects, and starts the stream. */
    public HackRfStream(HackRfSettings settings) {
        this.settings = settings;
        trigger = settings.waitForTrigger() ? new Trigger(0, true) : null;
        radio = new Radio(settings.port().get());
        try {
            // The rounding is taken out here, so that the stream's centre holds for whichever radio is plugged in.
            double shiftHz = settings.centerHz() - radio.receivedHz(settings.tunedHz());
            shifter = new Downconverter((double) settings.sampleRateHz(), shiftHz, 1, true);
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
        bytes.put(0, transfer, transfer.position(), 2 * count);
        transfer.position(transfer.position() + 2 * count);
        long index = (position + shortfalls.lostBytes()) / 2;
        planes[0] = block.re();
        planes[1] = block.im();
        float peak = unpacker.unpack(2, count, planes, 0);
        blockIndex = index;
        shifter.process(block.re(), block.im(), 0, count, index, receiver);
        position += 2L * count;
        block.describe(index, count, false);
        block.markTrigger(trigger);
        if (peak >= RAIL) {
            block.markClippedUpstream();
        }
        if (clockLost) {
            block.markUnlocked();
        }
        return true;
    }

    /** Puts shifted samples in the place of those that they were made from. */
    private void receive(float[] re, float[] im, int count, long firstIndex) {
        System.arraycopy(re, 0, planes[0], (int) (firstIndex - blockIndex), count);
        System.arraycopy(im, 0, planes[1], (int) (firstIndex - blockIndex), count);
    }

    private boolean nextTransfer() {
        transfer = radio.next();
        long nowNs = System.nanoTime();
        if (transfer.remaining() % 2 != 0) {
            throw radio.problem("sent half a sample; check the cable");
        }
        if (transfer.hasRemaining()) {
            lastBytesNs = nowNs;
        } else if (!awaitsTriggers() && (nowNs - lastBytesNs) * 1e-9 > settings.timeoutS()) {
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
    public boolean awaitsTriggers() {
        return position == 0 && settings.waitForTrigger();
    }

    @Override
    public void close() {
        radio.close();
    }
}
