package ionlines.device.soapy;

import com.sun.jna.Native;
import com.sun.jna.Pointer;
import ionlines.device.Acquisition;
import ionlines.device.Pause;
import ionlines.device.soapy.SoapySettings.Span;
import ionlines.dsp.ByteZero;
import ionlines.dsp.Unpacker;
import ionlines.model.SampleBlock;
import ionlines.text.Words;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The samples of a SoapySDR receiver, in whole blocks between its losses. */
public final class SoapyStream implements Acquisition {
    private static final Logger LOG = LoggerFactory.getLogger(SoapyStream.class);
    private static final int TIMEOUT = -1;
    private static final int CORRUPTION = -3;
    private static final int OVERFLOW = -4;
    private static final int MAX_BLOCK_SAMPLES = 16384;
    private static final long IDLE_MS = 10;

    /** Unpacking is to take no more than this share of the time, but is given only some seconds to get there. */
    private static final double WARM_SHARE = 0.1;

    private static final int WARMING_ROUNDS = 300;

    private final Receiver receiver;
    private final double timeoutS;
    private final Overflows overflows;
    private final int sampleBytes;
    private final float rail;
    private final ByteBuffer bytes;
    private final long address;
    private final Unpacker unpacker;
    private final @Nullable ByteZero zero;
    private final float[][] planes = new float[2][];
    private int held;
    private long heldIndex;

    /** So many samples are missing after the first {@code beforeGap} of those that are held. */
    private long missing;

    private int beforeGap;
    private long heardNs;

    private SoapyStream(Receiver receiver, Receiver.Format format, double rateHz, double timeoutS) {
        this.receiver = receiver;
        this.timeoutS = timeoutS;
        // That driver counts its stamps itself, and its release 0.3.3 counts bytes for samples.
        overflows = new Overflows(rateHz, timeoutS, receiver.driver().equals("RTLSDR"));
        boolean floats = format.bits() == Float.SIZE;
        float unit = (float) (1 / format.fullScale());
        sampleBytes = 2 * format.bits() / Byte.SIZE;
        rail = floats ? 1 : (float) (format.fullScale() - 1) * unit;
        bytes = ByteBuffer.allocateDirect(2 * MAX_BLOCK_SAMPLES * sampleBytes).order(ByteOrder.nativeOrder());
        address = Pointer.nativeValue(Native.getDirectBufferPointer(bytes));
        unpacker = new Unpacker(
                bytes.asFloatBuffer()::get,
                bytes.order().equals(ByteOrder.BIG_ENDIAN),
                floats ? 'f' : 'i',
                format.bits(),
                List.of(new Unpacker.Part(0, unit, 0), new Unpacker.Part(1, unit, 0)));
        // The driver of the RTL-SDR takes 128 off its bytes.
        zero = format.bits() == Byte.SIZE ? new ByteZero(unit) : null;
    }

    /**
     * Connects, and starts the stream. If the receiver makes another of it than was {@code expected}, then
     * {@code onOther} hears of that, and no samples come.
     */
    public static Acquisition connect(SoapySettings settings, Span expected, Consumer<Span> onOther) {
        Receiver receiver = new Receiver(settings);
        try {
            Span actual = receiver.tune();
            Receiver.Format format = receiver.prepare();
            if (actual.equals(expected)) {
                SoapyStream stream = new SoapyStream(receiver, format, actual.rateHz(), settings.timeoutS());
                stream.start(actual.rateHz());
                LOG.info("{} gives {} in {}.", receiver.identity(), describe(actual, receiver), format.name());
                return stream;
            }
            onOther.accept(actual);
        } catch (RuntimeException e) {
            receiver.close();
            throw e;
        }
        receiver.close();
        return new Idle();
    }

    /** Until the JIT has compiled it, unpacking is so slow that a fast receiver would overflow at once. */
    private void start(double rateHz) {
        float[][] scratch = new float[2][MAX_BLOCK_SAMPLES];
        for (int round = 0; round < WARMING_ROUNDS && !Thread.currentThread().isInterrupted(); round++) {
            long beforeNs = System.nanoTime();
            unpacker.unpack(sampleBytes, MAX_BLOCK_SAMPLES, scratch, 0);
            if ((double) (System.nanoTime() - beforeNs) * 1e-9 * rateHz < WARM_SHARE * MAX_BLOCK_SAMPLES) {
                break;
            }
            Pause.millis(IDLE_MS);
        }
        receiver.start();
        heardNs = System.nanoTime();
    }

    static String describe(Span span, Receiver receiver) {
        return Words.number(span.rateHz()) + " S/s around " + Words.number(span.centerHz()) + " Hz at a gain of "
                + Words.number(receiver.gainDb(), 4) + " dB";
    }

    /** Stands in while the station is planned again. */
    private static final class Idle implements Acquisition {
        @Override
        public boolean read(SampleBlock block) {
            Pause.millis(IDLE_MS);
            return false;
        }

        @Override
        public void close() {}
    }

    @Override
    public boolean read(SampleBlock block) {
        int wanted = Math.min(block.capacity(), MAX_BLOCK_SAMPLES);
        // Full blocks where possible: a short one would take a whole place in the ring.
        boolean flowing = true;
        while (flowing && held < wanted && missing == 0) {
            flowing = fetch(wanted);
        }
        int count = Math.min(wanted, missing > 0 ? beforeGap : held);
        if (count == 0) {
            return false;
        }
        deliver(count, block);
        return true;
    }

    /** Returns false if nothing came. */
    private boolean fetch(int wanted) {
        int count = receiver.read(address + (long) held * sampleBytes, wanted);
        long nowNs = System.nanoTime();
        if (count > 0) {
            heardNs = nowNs;
            missing = overflows.missingBefore(count, receiver.stamped(), receiver.stampNs(), (double) nowNs * 1e-9);
            beforeGap = held;
            held += count;
            passGap();
            return true;
        }
        if (count == OVERFLOW || count == CORRUPTION) {
            overflows.report();
        } else if (count == TIMEOUT || count == 0) {
            // Not every driver waits as long as it is asked to.
            Pause.millis(1);
        } else {
            throw receiver.problem("has broken off its stream with error " + count + "; check its cable");
        }
        if ((double) (nowNs - heardNs) * 1e-9 > timeoutS) {
            throw receiver.problem("sends no samples; replug it, or raise source.timeout if it starts slowly");
        }
        return false;
    }

    private void passGap() {
        if (beforeGap == 0) {
            heldIndex += missing;
            missing = 0;
        }
    }

    private void deliver(int count, SampleBlock block) {
        planes[0] = block.re();
        planes[1] = block.im();
        float peak = unpacker.unpack(sampleBytes, count, planes, 0);
        if (zero != null) {
            zero.correct(planes, 0, count);
        }
        block.describe(heldIndex, count, !SampleBlock.isValid(peak));
        if (peak >= rail) {
            block.markClippedUpstream();
        }
        held -= count;
        heldIndex += count;
        beforeGap -= count;
        bytes.put(0, bytes, count * sampleBytes, held * sampleBytes);
        passGap();
    }

    @Override
    public void close() {
        receiver.close();
    }
}
