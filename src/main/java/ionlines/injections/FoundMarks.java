package ionlines.injections;

import ionlines.dsp.Downconverter;
import ionlines.kernels.Kernels;
import ionlines.model.SampleBlock;
import ionlines.model.StreamInfo;
import ionlines.model.Trigger;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Holds samples back until it is known where injections begin and end in them, and marks those in place of the source's. */
final class FoundMarks implements InjectionMarks {
    /** The kicker's pulse is judged against blocks of about so many seconds. */
    private static final double BLOCK_S = 0.005;

    private static final int LEAST_BLOCK_SAMPLES = 64;

    /** Beyond either, samples are passed on undecided, and a trigger in them comes late. Silence decides nothing. */
    private static final long MAX_HELD_HOPS = 2L * LineCourse.SPECTRA;

    private static final long MAX_HELD_SAMPLES = 1 << 23;

    private final RingCycle cycle;
    private final Consumer<SampleBlock> next;
    private final int size;
    private final long mostHeld;
    private final Deque<SampleBlock> held = new ArrayDeque<>();
    private final Deque<SampleBlock> spare = new ArrayDeque<>();
    private final SampleBlock piece;
    private @Nullable SampleBlock open;
    private @Nullable Trigger latest;

    FoundMarks(InjectionSearch search, StreamInfo stream, int blockSamples, Consumer<SampleBlock> next) {
        cycle = new RingCycle(search, stream);
        this.next = next;
        size = (int) Math.min(blockSamples, Math.max(LEAST_BLOCK_SAMPLES, BLOCK_S * stream.sampleRateHz()));
        mostHeld = Math.min(
                MAX_HELD_SAMPLES,
                MAX_HELD_HOPS * search.hop() * search.decimation() + Downconverter.leadCount(search.decimation()));
        piece = newBlock();
    }

    private SampleBlock newBlock() {
        return new SampleBlock(size + Kernels.SLACK);
    }

    /** Its own blocks lie on a grid, so that the result does not depend on how the source cuts the stream. */
    @Override
    public void accept(SampleBlock block) {
        if (open != null && open.firstIndex() + open.length() != block.firstIndex()) {
            close(open);
        }
        for (int done = 0, run; done < block.length(); done += run) {
            long index = block.firstIndex() + done;
            int room = size - Math.floorMod(index, size);
            run = Math.min(room, block.length() - done);
            SampleBlock filling = open;
            if (filling == null) {
                filling = spare.isEmpty() ? newBlock() : spare.pop();
                filling.describe(index, 0, false);
                open = filling;
            }
            append(block, done, run, filling);
            if (run == room) {
                close(filling);
            }
        }
    }

    private static void append(SampleBlock from, int at, int count, SampleBlock to) {
        System.arraycopy(from.re(), at, to.re(), to.length(), count);
        System.arraycopy(from.im(), at, to.im(), to.length(), count);
        boolean clipped = from.clippedUpstream() || to.clippedUpstream();
        boolean unlocked = from.unlocked() || to.unlocked();
        to.describe(to.firstIndex(), to.length() + count, from.suspect() || to.suspect());
        if (clipped) {
            to.markClippedUpstream();
        }
        if (unlocked) {
            to.markUnlocked();
        }
    }

    private void close(SampleBlock full) {
        open = null;
        cycle.accept(full);
        held.add(full);
        release();
    }

    private void release() {
        while (!held.isEmpty()
                && (held.element().firstIndex() + held.element().length() <= cycle.decidedIndex()
                        || (long) held.size() * size > mostHeld)) {
            SampleBlock block = held.remove();
            long endIndex = block.firstIndex() + block.length();
            int done = 0;
            // A block carries one trigger, so it is cut at each.
            for (Trigger found = cycle.poll(endIndex); found != null; found = cycle.poll(endIndex)) {
                done = pass(block, done, (int) Math.max(done, found.index() - block.firstIndex()));
                latest = found;
            }
            pass(block, done, block.length());
            spare.push(block);
        }
    }

    private int pass(SampleBlock block, int from, int to) {
        if (to > from) {
            piece.describe(block.firstIndex() + from, 0, false);
            append(block, from, to - from, piece);
            piece.markTrigger(latest);
            next.accept(piece);
        }
        return to;
    }

    @Override
    public void finish() {
        if (open != null) {
            close(open);
        }
        cycle.finish();
        release();
    }

    @Override
    public boolean copies() {
        return true;
    }

    @Override
    public boolean foundNone() {
        return latest == null;
    }
}
