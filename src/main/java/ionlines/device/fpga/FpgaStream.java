package ionlines.device.fpga;

import ionlines.device.Acquisition;
import ionlines.device.DeviceException;
import ionlines.model.SampleBlock;
import ionlines.model.Trigger;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The continuous samples of a board. Frames carry their own index, so whatever is lost leaves a gap of the right size. */
public final class FpgaStream implements Acquisition {
    /** The CIC and the mixer before it are still filling for this many outputs after a start. */
    private static final int SETTLING_SAMPLES = 12;

    private static final int MAX_HELD_SAMPLES = 16384;
    /** The trigger's age stops counting here. */
    private static final int AGE_UNKNOWN = 0xFFFF;

    private final FpgaSettings settings;
    private final boolean inPhaseOnly;
    private final Board board;
    private final DroopFilter droop;
    private final float scale;
    /** Samples that the filter needs beyond those that it gives. */
    private final int overlap;

    private final float[] re = new float[MAX_HELD_SAMPLES + 2 * (DroopFilter.REACH + PacketStream.MAX_WORDS)];
    private final float[] im = new float[re.length];
    private int held;
    private long heldIndex;
    /** A frame that has been read, but belongs after the samples that are held. */
    private boolean frameWaiting;

    private long clippedUntil;
    private long lastFrameNs;
    private @Nullable Trigger trigger;

    /** Connects, and starts the stream. */
    public FpgaStream(FpgaSettings settings) {
        this(settings, false);
    }

    /** With the mixer at 0 Hz, I alone is the ADC's real signal after a low pass; {@code inPhaseOnly} gives that. */
    public FpgaStream(FpgaSettings settings, boolean inPhaseOnly) {
        this.settings = settings;
        this.inPhaseOnly = inPhaseOnly;
        // Both sidebands of a tone stay, so its power needs no making up.
        scale = (float) (settings.scale() / (inPhaseOnly ? Math.sqrt(2) : 1));
        droop = new DroopFilter(Math.max(2, settings.decimation()), scale);
        overlap = settings.bypass() ? 0 : 2 * DroopFilter.REACH;
        board = new Board(settings);
        board.closingOnFailure(() -> {
            board.prepare();
            board.start(Map.of());
        });
        lastFrameNs = System.nanoTime();
    }

    /** Returns the index of the first sample of a connection. */
    public static long firstIndex(FpgaSettings settings) {
        return settings.bypass() ? 0 : SETTLING_SAMPLES + DroopFilter.REACH;
    }

    @Override
    public boolean read(SampleBlock block) {
        PacketStream frame = board.packets();
        int wanted = Math.min(block.capacity(), MAX_HELD_SAMPLES);
        while (held - overlap < wanted) {
            if (!frameWaiting && !nextFrame()) {
                return false;
            }
            boolean breaks = frame.index() != heldIndex + held || frame.has(PacketStream.TRIGGER);
            frameWaiting = breaks && held > overlap;
            if (frameWaiting) {
                break;
            }
            append(frame);
        }
        deliver(Math.min(wanted, held - overlap), block);
        return true;
    }

    private boolean nextFrame() {
        if (board.nextFrame(settings.bypass() ? PacketStream.REAL : PacketStream.COMPLEX)) {
            lastFrameNs = System.nanoTime();
            return true;
        }
        double frameS = 2 * PacketStream.MAX_WORDS / settings.sampleRateHz();
        if ((System.nanoTime() - lastFrameNs) * 1e-9 > settings.timeoutS() + frameS) {
            throw new DeviceException(
                    board.packets().link().name() + ": no samples come; check the ADC's clock and the wiring");
        }
        return false;
    }

    private void append(PacketStream frame) {
        if (frame.index() < heldIndex + held && heldIndex > SETTLING_SAMPLES) {
            throw new DeviceException(
                    frame.link().name() + ": its sample count went back; check the board's reset and power");
        }
        int count = settings.bypass() ? 2 * frame.words() : frame.words();
        int skip = settings.bypass() ? 0 : (int) Math.min(count, Math.max(0, SETTLING_SAMPLES - frame.index()));
        if (frame.index() != heldIndex + held || skip > 0) {
            held = 0;
            heldIndex = frame.index() + skip;
        }
        if (settings.bypass()) {
            for (int i = 0; i < count; i++) {
                re[held++] = scale * frame.value(i);
            }
        } else {
            for (int i = skip; i < count; i++, held++) {
                re[held] = frame.value(2 * i);
                im[held] = frame.value(2 * i + 1);
            }
        }
        if (frame.has(PacketStream.CLIPPED)) {
            clippedUntil = frame.index() + count;
        }
        if (frame.has(PacketStream.TRIGGER)) {
            // An injection of unknown time still ends the one before.
            trigger =
                    new Trigger(frame.index() - frame.detail() / settings.decimation(), frame.detail() != AGE_UNKNOWN);
        }
    }

    private void deliver(int count, SampleBlock block) {
        if (settings.bypass()) {
            System.arraycopy(re, 0, block.re(), 0, count);
        } else {
            droop.apply(re, count, block.re());
            if (!inPhaseOnly) {
                droop.apply(im, count, block.im());
            }
        }
        block.describe(heldIndex + overlap / 2, count, false);
        block.markTrigger(trigger);
        if (clippedUntil > heldIndex) {
            block.markClippedUpstream();
        }
        held -= count;
        heldIndex += count;
        System.arraycopy(re, count, re, 0, held);
        System.arraycopy(im, count, im, 0, held);
    }

    @Override
    public void close() {
        board.close();
    }
}
