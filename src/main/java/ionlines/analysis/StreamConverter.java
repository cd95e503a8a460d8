package ionlines.analysis;

import ionlines.dsp.Downconverter;
import ionlines.dsp.Interior;
import ionlines.model.SampleBlock;
import ionlines.model.StreamInfo;
import org.jspecify.annotations.Nullable;

/** Mixes and decimates a stream's blocks, and can take other settings without losing a sample. */
final class StreamConverter {
    private final Downconverter.Receiver receiver;
    private final Downconverter.Receiver gate = this::pass;
    private Downconverter converter;
    private volatile HeadStart headStart;
    /** Kept while a change waits, since a new converter reads samples from before its first frame. */
    private @Nullable RecentSamples recent;
    /** Where the new converter begins, while the one that it replaces is still giving samples. */
    private @Nullable Long replayIndex;

    StreamConverter(SchottkySettings settings, StreamInfo stream, Downconverter.Receiver receiver) {
        this.receiver = receiver;
        converter = settings.converter(stream);
        headStart = new HeadStart(settings, stream);
    }

    long firstOutputIndex(long inputIndex) {
        return converter.firstOutputIndex(inputIndex);
    }

    /** Any thread may ask for it. */
    HeadStart headStart() {
        return headStart;
    }

    /** From the given index on, keeps so many of the latest samples for a change. */
    void remember(long index, long samples) {
        recent = new RecentSamples(index, samples);
    }

    boolean remembers(long index) {
        return recent != null && index >= recent.firstIndex();
    }

    /** For the receiver to call: the rest of the output is dropped, and new settings begin at a remembered sample. */
    void changeAt(long index, SchottkySettings settings, StreamInfo stream) {
        converter = settings.converter(stream);
        headStart = new HeadStart(settings, stream);
        replayIndex = index;
    }

    /** Takes new settings after a shot or a gap, where no earlier sample is needed. */
    void change(SchottkySettings settings, StreamInfo stream) {
        changeAt(0, settings, stream);
        replayIndex = null;
        recent = null;
    }

    void convert(SampleBlock block, int from, int to) {
        Interior interior = to - from == block.length() && recent == null ? headStart.of(block) : null;
        if (interior == null) {
            convert(block.re(), block.im(), from, to - from, block.firstIndex() + from);
        } else {
            interior.process(converter, block.re(), block.im(), to, block.firstIndex(), gate);
        }
    }

    private void convert(float[] re, float[] im, int from, int count, long firstIndex) {
        RecentSamples kept = recent;
        if (kept != null) {
            kept.add(re, im, from, count, firstIndex);
        }
        converter.process(re, im, from, count, firstIndex, gate);
        if (kept != null && replayIndex != null) {
            long index = replayIndex;
            replayIndex = null;
            recent = null;
            kept.replay(index, this::convert);
        }
    }

    private void pass(float[] re, float[] im, int count, long firstIndex) {
        if (replayIndex == null) {
            receiver.accept(re, im, count, firstIndex);
        }
    }
}
