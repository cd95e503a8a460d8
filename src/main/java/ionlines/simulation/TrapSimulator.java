package ionlines.simulation;

import ionlines.model.Flag;
import ionlines.model.SampleBlock;
import ionlines.model.SourceState;
import ionlines.model.StreamInfo;
import ionlines.model.Trigger;
import java.time.Instant;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.LongStream;

/** The real samples of an ion trap: the same clouds or other single ions after each trigger, in fresh noise. */
public final class TrapSimulator implements SimulatedSource {
    /** A Gaussian pulse is below 1e-7 this many full widths from its middle. */
    private static final double REACH_WIDTHS = 2.5;

    private final TrapSettings settings;
    private final Digitizer digitizer;
    private final SplittableRandom random;
    private final float[][] signal;
    private final AtomicLong looks = new AtomicLong();
    private volatile StreamInfo info;
    private Trigger trigger = new Trigger(0, true);
    private int position;

    public TrapSimulator(TrapSettings settings) {
        this.settings = settings;
        digitizer = new Digitizer(settings.adcBits(), settings.sampleRateHz(), settings.paced());
        random = new SplittableRandom(settings.seed());
        signal = new float[Math.max(1, settings.pickups().size())][];
        info = new StreamInfo(
                settings.sampleRateHz(),
                0,
                false,
                signal.length,
                OptionalDouble.empty(),
                0,
                settings.samples(),
                Optional.of(Instant.now()),
                digitizer.clipLevel(),
                Set.of(Flag.SIMULATED));
    }

    private float[] channel(int index) {
        float[] samples = new float[settings.shotLength()];
        if (settings.single().isPresent()) {
            TrappedIons single = settings.single().get();
            single.drawn(settings.ions(), settings.seed(), shot())
                    .forEach(ion -> single.addTo(samples, ion, settings.sampleRateHz()));
            return samples;
        }
        for (TrapSettings.Ion ion : settings.ions()) {
            if (settings.pickups().isEmpty()) {
                addSinusoid(samples, ion);
            } else {
                Arrays.stream(settings.pickups().get(index)).forEach(phase -> addPulses(samples, ion, phase));
            }
        }
        return samples;
    }

    private long shot() {
        return trigger.index() / settings.periodSamples();
    }

    private void addSinusoid(float[] samples, TrapSettings.Ion ion) {
        for (int n = 0; n < samples.length; n++) {
            double timeS = n / settings.sampleRateHz();
            samples[n] += (float) (ion.amplitude()
                    * Math.exp(-ion.decayPerS() * timeS)
                    * Math.cos(2 * Math.PI * ion.frequencyHz() * timeS + ion.phaseRad()));
        }
    }

    /** A bunch that spreads keeps its charge, so its pulses get lower. */
    private void addPulses(float[] samples, TrapSettings.Ion ion, double phase) {
        double period = settings.sampleRateHz() / ion.frequencyHz();
        for (long pass = 0; (pass + phase) * period < samples.length; pass++) {
            double turns = pass + phase;
            double width = Math.hypot(settings.bunchPeriods(), settings.diffusionPeriods() * turns);
            double height = ion.amplitude()
                    * settings.bunchPeriods()
                    / width
                    * Math.exp(-ion.decayPerS() * turns / ion.frequencyHz());
            int end = (int) Math.min(samples.length - 1, (turns + REACH_WIDTHS * width) * period);
            for (int n = (int) Math.max(0, (turns - REACH_WIDTHS * width) * period); n <= end; n++) {
                double x = (n / period - turns) / width;
                samples[n] += (float) (height * Math.exp(-4 * Math.log(2) * x * x));
            }
        }
    }

    @Override
    public List<Map<String, Object>> truth() {
        if (settings.single().isPresent()) {
            long shots = (settings.samples().orElse(0) + settings.periodSamples() - 1) / settings.periodSamples();
            double durationS = settings.shotLength() / settings.sampleRateHz();
            return LongStream.range(0, shots)
                    .boxed()
                    .flatMap(shot -> settings.single().get().drawn(settings.ions(), settings.seed(), shot).stream()
                            .map(ion -> ion.truth(shot, durationS)))
                    .toList();
        }
        return settings.ions().stream()
                .sorted(Comparator.comparingDouble(TrapSettings.Ion::frequencyHz))
                .map(ion -> {
                    Map<String, Object> fields = new LinkedHashMap<>();
                    fields.put("ion", ion.name());
                    fields.put("frequency_hz", ion.frequencyHz());
                    fields.put("amplitude", ion.amplitude());
                    if (settings.pickups().isEmpty()) {
                        fields.put("phase_rad", ion.phaseRad());
                    }
                    fields.put("decay_per_s", ion.decayPerS());
                    return fields;
                })
                .toList();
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
    public SourceState state() {
        return new SourceState(SourceState.Supply.IN_BURSTS, looks.get());
    }

    @Override
    public boolean read(SampleBlock block) throws InterruptedException {
        if (position == settings.shotLength()) {
            position = 0;
            trigger = new Trigger(trigger.index() + settings.periodSamples(), true);
        }
        long index = trigger.index() + position;
        int count = (int) Math.min(
                Math.min(block.capacity(), settings.shotLength() - position),
                Math.max(0, settings.samples().orElse(Long.MAX_VALUE) - index));
        if (count == 0) {
            return false;
        }
        if (index == 0 || (position == 0 && settings.single().isPresent())) {
            Arrays.setAll(signal, this::channel);
        }
        if (index == 0) {
            digitizer.start();
            info = info.startingAt(Instant.now());
        }
        while (position == 0 && digitizer.pauseBefore(index)) {
            looks.incrementAndGet();
        }
        double sigma = Math.sqrt(settings.noiseDensity() * settings.sampleRateHz() / 2);
        float clipLevel = digitizer.clipLevel();
        boolean suspect = false;
        for (int i = 0; i < count; i++) {
            for (int c = 0; c < signal.length; c++) {
                float value = digitizer.read(signal[c][position + i] + sigma * random.nextGaussian());
                block.plane(c)[i] = value;
                suspect |= Math.abs(value) >= clipLevel;
            }
        }
        block.describe(index, count, suspect);
        block.markTrigger(trigger);
        position += count;
        digitizer.awaitSample(index + count);
        return true;
    }

    @Override
    public void close() {}
}
