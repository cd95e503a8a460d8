package ionlines.simulation;

import ionlines.model.SampleBlock;
import ionlines.model.StreamInfo;
import ionlines.model.Trigger;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/** A ring that is filled anew at regular triggers. Its magnets move all the lines of an injection by one factor. */
public final class Injections implements SimulatedSource {
    private final SimulationSettings settings;
    private final long periodSamples;
    private final double jitter;
    private final SplittableRandom random;
    private final List<Map<String, Object>> truth;
    private final Digitizer pace;
    private volatile StreamInfo info;
    private Simulator injection;
    private Trigger trigger = new Trigger(0, true);
    private long nextIndex;

    /** {@code jitter} is the standard deviation of that factor. */
    public Injections(SimulationSettings settings, long periodSamples, double jitter) {
        this.settings = settings;
        this.periodSamples = periodSamples;
        this.jitter = jitter;
        random = new SplittableRandom(settings.seed());
        pace = new Digitizer(0, settings.sampleRateHz(), settings.paced());
        Simulator nominal = new Simulator(settings);
        info = nominal.info();
        truth = nominal.truth().stream().map(Injections::withoutDecayTimes).toList();
        injection = nextInjection();
    }

    private static Map<String, Object> withoutDecayTimes(Map<String, Object> line) {
        Map<String, Object> fields = new LinkedHashMap<>(line);
        fields.values().removeIf(double[].class::isInstance);
        return fields;
    }

    private Simulator nextInjection() {
        long left = settings.samples().orElse(Long.MAX_VALUE) - nextIndex;
        return new Simulator(settings.injection(
                random.nextLong(), Math.min(periodSamples, left), 1 + jitter * random.nextGaussian()));
    }

    /** Returns the lines at their mean frequencies. */
    @Override
    public List<Map<String, Object>> truth() {
        return truth;
    }

    @Override
    public StreamInfo info() {
        return info;
    }

    @Override
    public boolean live() {
        return settings.paced();
    }

    @Override
    public boolean read(SampleBlock block) throws InterruptedException {
        if (nextIndex == 0) {
            pace.start();
            info = info.startingAt(Instant.now());
        } else if (nextIndex == trigger.index() + periodSamples) {
            trigger = new Trigger(nextIndex, true);
            injection = nextInjection();
        }
        if (!injection.read(block)) {
            return false;
        }
        block.shift(trigger.index());
        block.markTrigger(trigger);
        nextIndex += block.length();
        pace.awaitSample(nextIndex);
        return true;
    }

    @Override
    public void close() {}
}
