package ionlines.simulation;

import ionlines.model.SampleBlock;
import ionlines.model.StreamInfo;
import ionlines.model.Trigger;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/** A ring that is filled anew at regular triggers. Its magnets move all the lines of an injection by one factor. */
public final class Injections implements SimulatedSource {
    private final SimulationSettings settings;
    private final long periodSamples;
    private final double jitter;
    private final SplittableRandom random;
    private final Simulator nominal;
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
        nominal = new Simulator(settings);
        info = nominal.info();
        injection = filling(random, nextIndex);
    }

    private Simulator filling(SplittableRandom from, long firstIndex) {
        long left = settings.samples().orElse(Long.MAX_VALUE) - firstIndex;
        return new Simulator(
                settings.injection(from.nextLong(), Math.min(periodSamples, left), 1 + jitter * from.nextGaussian()));
    }

    /** Returns the lines at their mean frequencies. Single ions are drawn again, so that a long run keeps no list. */
    @Override
    public List<Map<String, Object>> truth() {
        SplittableRandom again = new SplittableRandom(settings.seed());
        long samples = settings.samples().orElse(periodSamples);
        List<Map<String, Object>> lines =
                nominal.truth(Stream.iterate(0L, first -> first < samples, first -> first + periodSamples)
                        .map(first -> filling(again, first)));
        lines.forEach(line -> line.remove("decay_times_s"));
        return lines;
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
            injection = filling(random, nextIndex);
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
