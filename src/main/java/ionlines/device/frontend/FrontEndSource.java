package ionlines.device.frontend;

import ionlines.device.Backoff;
import ionlines.device.DeviceException;
import ionlines.model.SampleBlock;
import ionlines.model.SampleSource;
import ionlines.model.SourceState;
import ionlines.model.StreamInfo;
import ionlines.model.Trigger;
import java.util.OptionalDouble;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** A digitizer's samples as the signal was before the mixer and the attenuator, with the pins' marks on them. */
public final class FrontEndSource implements SampleSource {
    private final SampleSource digitizer;
    private final FrontEndSettings settings;
    private final LongSupplier clockNs;
    private final Backoff backoff;
    private final float gain;
    private final boolean complex;
    private final int planes;
    private final double rateHz;
    private @Nullable FrontEnd frontEnd;
    private boolean started;
    private long retryNs;
    private @Nullable Trigger coming;
    private @Nullable Trigger trigger;

    public FrontEndSource(SampleSource digitizer, FrontEndSettings settings, LongSupplier clockNs) {
        this.digitizer = digitizer;
        this.settings = settings;
        this.clockNs = clockNs;
        backoff = new Backoff(clockNs);
        gain = (float) Math.pow(10, settings.attenuationDb() / 20);
        complex = digitizer.info().complex();
        planes = digitizer.info().planes();
        rateHz = digitizer.info().sampleRateHz();
    }

    @Override
    public StreamInfo info() {
        StreamInfo inner = digitizer.info();
        // Reversing a real spectrum puts half the rate where zero was.
        double zeroHz = complex || settings.upperSideband() ? inner.centerHz() : inner.centerHz() + rateHz / 2;
        return new StreamInfo(
                rateHz,
                settings.oscillatorHz() + (settings.upperSideband() ? zeroHz : -zeroHz),
                complex,
                inner.channels(),
                complex || settings.upperSideband() ? inner.bandwidthHz() : OptionalDouble.of(rateHz / 2),
                inner.firstIndex(),
                inner.samples(),
                inner.start(),
                inner.clipLevel() * gain,
                inner.flags());
    }

    @Override
    public boolean live() {
        return digitizer.live();
    }

    @Override
    public SourceState state() {
        return digitizer.state();
    }

    @Override
    public synchronized boolean read(SampleBlock block) throws InterruptedException {
        if (!started && settings.needsPins()) {
            frontEnd = new FrontEnd(settings, clockNs);
        }
        started = true;
        if (!digitizer.read(block)) {
            return false;
        }
        restore(block);
        if (settings.needsPins()) {
            mark(block);
        }
        return true;
    }

    private void restore(SampleBlock block) {
        if (gain == 1 && settings.upperSideband()) {
            return;
        }
        for (int p = 0; p < planes; p++) {
            float[] plane = block.plane(p);
            float factor = complex && p == 1 && !settings.upperSideband() ? -gain : gain;
            for (int i = 0; i < block.length(); i++) {
                plane[i] *= factor;
            }
            if (!complex && !settings.upperSideband()) {
                for (int i = (int) (~block.firstIndex() & 1); i < block.length(); i += 2) {
                    plane[i] = -plane[i];
                }
            }
        }
    }

    /** While the pins fail, the samples go on, but nothing vouches for the oscillator. */
    private void mark(SampleBlock block) {
        long nowNs = clockNs.getAsLong();
        long endIndex = block.firstIndex() + block.length();
        try {
            if (frontEnd == null && nowNs - retryNs >= 0) {
                frontEnd = new FrontEnd(settings, clockNs);
                backoff.recovered();
            }
            if (frontEnd == null || frontEnd.tend(nowNs)) {
                block.markUnlocked();
            }
            FrontEnd.Event event = frontEnd == null ? null : frontEnd.takeEvent();
            if (event != null) {
                coming =
                        new Trigger(endIndex + Math.round((event.timeNs() - nowNs) * 1e-9 * rateHz), event.injection());
            }
        } catch (DeviceException e) {
            closePins();
            retryNs = nowNs + TimeUnit.MILLISECONDS.toNanos(backoff.failed(String.valueOf(e.getMessage())));
            block.markUnlocked();
        }
        if (coming != null && coming.index() < endIndex) {
            trigger = coming;
            coming = null;
        }
        Trigger own = block.trigger();
        if (trigger != null && (own == null || trigger.index() > own.index())) {
            block.markTrigger(trigger);
        }
    }

    private void closePins() {
        if (frontEnd != null) {
            frontEnd.close();
            frontEnd = null;
        }
    }

    @Override
    public synchronized void close() {
        digitizer.close();
        closePins();
    }
}
