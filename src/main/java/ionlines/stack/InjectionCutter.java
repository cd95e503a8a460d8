package ionlines.stack;

import ionlines.dsp.Downconverter;
import ionlines.dsp.Levels;
import ionlines.kernels.Kernels;
import ionlines.model.Flag;
import ionlines.model.SampleBlock;
import ionlines.model.StreamInfo;
import ionlines.model.Trigger;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Cuts a stream into injections, and makes the spectrogram of each. An injection lasts from its trigger to the next
 * one. Segments that would hold a gap, a clipped sample or a pulse are left out. Not thread-safe.
 */
public final class InjectionCutter {
    /** So many samples of the first segment go into an injection's fingerprint. */
    private static final int PRINTED_SAMPLES = 256;
    /** So many of each segment choose its group. */
    private static final int HASHED_SAMPLES = 16;
    /** No noise gives so many zeros in a row. A recorder that pads the start of an injection does. */
    private static final int SILENT_SAMPLES = 16;

    private final Segmenting settings;
    private final StreamInfo stream;
    private final Consumer<Injection> injections;
    private final StackGrid grid;
    private final Downconverter converter;
    private final Downconverter.Receiver receiver = this::receive;
    private final Segments segments;
    private final @Nullable Steadier steadier;
    private final int hop;
    private final float[] re;
    private final float[] im;

    private @Nullable Injection open;
    /** Whether the open injection began only because the stream did. */
    private boolean untriggered;

    private @Nullable Trigger lastTrigger;
    private @Nullable Trigger comingTrigger;
    private long nextInput;
    /** This and the next count samples after decimation. */
    private long origin;

    private long nextOutput;
    private int filled;

    /** Whether the open injection has a segment yet. */
    private boolean begun;

    /**
     * Prepares for a stream.
     *
     * @param recording true if the stream is one injection unless it has triggers
     */
    public InjectionCutter(
            Segmenting settings,
            StackSettings search,
            StreamInfo stream,
            boolean recording,
            Consumer<Injection> injections) {
        this.settings = settings;
        this.stream = stream;
        this.injections = injections;
        grid = settings.grid();
        converter = new Downconverter(
                stream.sampleRateHz(),
                settings.centerHz() - stream.centerHz(),
                settings.decimation(),
                stream.complex());
        segments = new Segments(settings.length(), settings.firstBin());
        steadier = settings.followDrift() ? new Steadier(settings, search, this::sum) : null;
        hop = settings.hop();
        re = new float[settings.length() + Kernels.SLACK];
        im = new float[settings.length() + Kernels.SLACK];
        nextInput = stream.firstIndex();
        if (recording) {
            begin(converter.firstOutputIndex(nextInput));
            untriggered = true;
        }
    }

    public void accept(SampleBlock block) {
        if (block.shotStart()) {
            endTriggered(nextOutput);
            begin(converter.firstOutputIndex(block.firstIndex()));
            lastTrigger = block.trigger();
        } else if (open != null) {
            open.lostSamples += block.firstIndex() - nextInput;
        }
        nextInput = block.firstIndex() + block.length();
        Trigger latest = block.trigger();
        if (latest != null && !latest.equals(lastTrigger)) {
            lastTrigger = latest;
            comingTrigger = latest;
        }
        if (open == null && comingTrigger == null) {
            return;
        }
        int from = 0;
        while (from < block.length() && !block.clippedUpstream()) {
            int to = block.suspect() ? soundUntil(block, from) : block.length();
            if (to > from) {
                converter.process(block.re(), block.im(), from, to - from, block.firstIndex() + from, receiver);
            }
            if (to < block.length() && open != null) {
                boolean clipped = SampleBlock.isValid(block.re()[to]) && SampleBlock.isValid(block.im()[to]);
                open.lostSamples += clipped ? 0 : 1;
                open.blankedSamples += clipped ? 1 : 0;
            }
            from = to + 1;
        }
        if (open != null) {
            open.blankedSamples += block.clippedUpstream() ? block.length() : 0;
            Flag.UNLOCKED.addIf(block.unlocked(), open.flags);
        }
    }

    /** Hears that the ring has lately been filled anew, without a trigger. */
    public void noteUnmarkedInjection() {
        if (open != null) {
            open.flags.add(Flag.UNMARKED);
        }
        if (steadier != null) {
            steadier.giveUp();
        }
    }

    private int soundUntil(SampleBlock block, int from) {
        float level = Math.min(stream.clipLevel(), SampleBlock.INVALID_LEVEL);
        return Levels.first(block.re(), block.im(), from, block.length(), level);
    }

    /** Hands over the last injection, with the flags that the stream has at its end. */
    public void finish(Set<Flag> streamFlags) {
        if (open != null) {
            open.flags.addAll(streamFlags);
        }
        end(converter.firstOutputIndex(stream.firstIndex())
                + Downconverter.outputCount(
                        settings.decimation(), stream.firstIndex(), nextInput - stream.firstIndex()));
    }

    private void receive(float[] inRe, float[] inIm, int count, long firstIndex) {
        if (firstIndex != nextOutput) {
            filled = 0;
            nextOutput = firstIndex;
        }
        int done = 0;
        while (done < count) {
            long room = Math.min(count - done, beginAtTrigger());
            long untilGrid = filled == 0 ? Math.floorMod(origin - nextOutput, hop) : 0;
            Injection injection = open;
            int run;
            if (injection == null || untilGrid > 0) {
                run = (int) (injection == null ? room : Math.min(room, untilGrid));
            } else {
                run = (int) Math.min(room, settings.length() - filled);
                System.arraycopy(inRe, done, re, filled, run);
                System.arraycopy(inIm, done, im, filled, run);
                filled += run;
            }
            done += run;
            nextOutput += run;
            if (injection != null && filled == settings.length()) {
                addSegment(injection, (nextOutput - filled - origin) / hop);
                filled -= hop;
                System.arraycopy(re, hop, re, 0, filled);
                System.arraycopy(im, hop, im, 0, filled);
            }
        }
    }

    /** Acts on a trigger that is due. Returns the samples that are left until the next one. */
    private long beginAtTrigger() {
        Trigger trigger = comingTrigger;
        if (trigger == null) {
            return Long.MAX_VALUE;
        }
        long at = Math.floorDiv(trigger.index() - 1, settings.decimation()) + 1;
        if (at > nextOutput) {
            return at - nextOutput;
        }
        comingTrigger = null;
        endTriggered(at);
        if (trigger.injection()) {
            begin(Math.max(at, converter.firstOutputIndex(stream.firstIndex())));
        }
        return Long.MAX_VALUE;
    }

    private void begin(long at) {
        origin = at;
        filled = 0;
        untriggered = false;
        begun = false;
        open = new Injection(stream.timeOf(at * settings.decimation()));
        open.firstIndex = at * settings.decimation();
        Flag.SIMULATED.addIf(stream.flags().contains(Flag.SIMULATED), open.flags);
    }

    private void addSegment(Injection injection, long segment) {
        if (StackGrid.sliceOf(segment) == StackGrid.MAX_SLICES) {
            return;
        }
        if (!begun
                && IntStream.range(0, Math.min(settings.length(), SILENT_SAMPLES))
                        .allMatch(i -> re[i] == 0 && im[i] == 0)) {
            injection.silentSegments++;
            return;
        }
        if (settings.cutPulses() && segments.hasPulse(re, im, !stream.complex() && settings.decimation() == 1)) {
            injection.blankedSamples += (long) hop * settings.decimation();
            return;
        }
        if (!begun) {
            for (int i = 0; i < Math.min(settings.length(), PRINTED_SAMPLES); i++) {
                injection.firstHash = 31 * injection.firstHash + Float.floatToIntBits(re[i]);
            }
        }
        for (int i = 0; i < settings.length(); i += Math.max(1, settings.length() / HASHED_SAMPLES)) {
            injection.hash = 31 * injection.hash + Float.floatToIntBits(re[i]);
        }
        begun = true;
        if (steadier == null) {
            sum(segment, re, im);
        } else {
            steadier.add(segment, re, im);
        }
    }

    private void sum(long segment, float[] segmentRe, float[] segmentIm) {
        Injection injection = Objects.requireNonNull(open);
        int slice = StackGrid.sliceOf(segment);
        while (injection.slices.size() <= slice) {
            collect(injection);
            injection.slices.add(new float[grid.cells()]);
        }
        injection.times.add(slice, (double) segment + 1, 1);
        segments.add(segmentRe, segmentIm, injection.slices.get(slice));
    }

    private void collect(Injection injection) {
        if (!injection.slices.isEmpty()) {
            segments.collect(injection.slices.get(injection.slices.size() - 1));
        }
    }

    private void close(Injection injection) {
        injection.driftHz = steadier == null ? 0 : steadier.finish();
        collect(injection);
        open = null;
    }

    /** What comes before the first trigger belongs to no injection. */
    private void endTriggered(long at) {
        if (untriggered && open != null) {
            close(open);
        }
        end(at);
    }

    private void end(long at) {
        Injection injection = open;
        if (injection != null) {
            close(injection);
            injection.dueSegments = (at - origin) / hop - 1;
            injection.endIndex = at * settings.decimation();
            injections.accept(injection);
        }
    }
}
