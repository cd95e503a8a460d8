package ionlines.device.fpga;

import ionlines.device.Acquisition;
import ionlines.device.DeviceException;
import ionlines.model.SampleBlock;
import ionlines.model.Trigger;
import org.jspecify.annotations.Nullable;

/** A board's shots as a stream that has samples only after each trigger. */
public final class ShotAcquisition implements Acquisition {
    private static final long REFIRE_NS = 1_000_000_000;

    private final ShotReader reader;
    private final boolean selfTriggered;
    private final int firstChannel;
    private final int channels;
    private ShotReader.@Nullable Shot shot;
    private @Nullable Trigger trigger;
    private int position;
    private long firedNs = System.nanoTime() - REFIRE_NS;

    /** Without an enabled trigger pin, each shot is started by software as soon as the one before has been read. */
    public ShotAcquisition(FpgaSettings settings, int length, int firstChannel, int channels) {
        this.firstChannel = firstChannel;
        this.channels = channels;
        selfTriggered = !settings.triggerEnabled();
        reader = new ShotReader(settings, length);
        if (firstChannel + channels > reader.channels()) {
            reader.close();
            throw new DeviceException(
                    "the board has " + reader.channels() + " channel(s); give comb.offsets no more values than that");
        }
    }

    @Override
    public boolean read(SampleBlock block) {
        ShotReader.Shot current = shot == null ? nextShot() : shot;
        if (current == null) {
            return false;
        }
        // One sample of a damaged shot lets the analysis know that there was one, and count the rest as lost.
        int length = current.whole() ? current.channels()[0].length : 1;
        int count = Math.min(block.capacity(), length - position);
        for (int c = 0; c < channels; c++) {
            System.arraycopy(current.channels()[firstChannel + c], position, block.plane(c), 0, count);
        }
        block.describe(current.clock() + position, count, false);
        block.markTrigger(trigger);
        if (current.clipped()) {
            block.markClippedUpstream();
        }
        position += count;
        shot = position < length ? current : null;
        return true;
    }

    private ShotReader.@Nullable Shot nextShot() {
        if (selfTriggered && System.nanoTime() - firedNs >= REFIRE_NS) {
            reader.fire();
            firedNs = System.nanoTime();
        }
        ShotReader.Shot next = reader.next().orElse(null);
        if (next != null) {
            position = 0;
            trigger = new Trigger(next.clock(), true);
            firedNs -= REFIRE_NS;
        }
        return next;
    }

    @Override
    public boolean awaitsTriggers() {
        return !selfTriggered;
    }

    @Override
    public void close() {
        reader.close();
    }
}
