package ionlines.pipeline;

import ionlines.analysis.Analysis;
import ionlines.analysis.Change;
import ionlines.analysis.FrameResult;
import ionlines.injections.InjectionMarks;
import ionlines.model.LineList;
import ionlines.model.SampleBlock;
import ionlines.model.SampleSource;
import ionlines.model.StreamInfo;
import ionlines.pipeline.Pipeline.Plan;
import ionlines.stack.LiveStacks;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** The analysis thread's work: gives each block to the frames, the stacks and the snapshots, and hands on their lists. */
final class AnalysisLoop {
    private final SampleSource source;
    private final ListMaker maker;
    private final Helpers pool;
    private final Optional<Snapshots> keeper;
    private final Pipeline.Listener listener;
    private final BooleanSupplier stopped;
    private final Analysis stream;
    private final InjectionMarks marks;
    private LiveStacks.@Nullable Feed stacks;
    private long takenIndex;
    private long seq;

    AnalysisLoop(
            SampleSource source,
            ListMaker maker,
            Helpers pool,
            Optional<Snapshots> keeper,
            Pipeline.Listener listener,
            BooleanSupplier stopped,
            long firstSeq) {
        this.source = source;
        this.maker = maker;
        this.pool = pool;
        this.keeper = keeper;
        this.listener = listener;
        this.stopped = stopped;
        seq = firstSeq;
        takenIndex = source.info().firstIndex();
        Plan plan = maker.plan();
        stacks = plan.settings().stacks().orElse(null);
        stream = plan.settings().analysis().start(source.info(), pool.pace(plan.helpers()), this::deliver);
        marks = InjectionMarks.of(
                plan.settings().injections(),
                source.info(),
                plan.settings().ring().blockSamples(),
                this::analyse,
                this::noteUnmarked);
    }

    /** Takes a new plan and the ring's oldest block, if there are any, and tells whether that was progress. */
    boolean take(BlockRing ring, @Nullable Plan next) {
        if (next != null) {
            keeper.ifPresent(kept -> kept.prepare(next.settings().snapshots().orElseThrow()));
            stream.reconfigure(new Change(
                    next.settings().analysis(), next.stream(), pool.pace(next.helpers()), () -> follow(next)));
        }
        SampleBlock block = ring.oldest();
        if (block != null) {
            marks.accept(block);
            ring.release();
        }
        stream.deliver();
        if (keeper.isPresent()) {
            keeper.get().poll(seq, source.info());
        }
        // A pipeline that does nothing but shed has a helper that hangs.
        return block != null && !stream.shedding();
    }

    /** For the source's thread; see {@link Analysis#prepare}. */
    void prepare(SampleBlock block) {
        if (!marks.copies()) {
            stream.prepare(block);
        }
    }

    private void analyse(SampleBlock block) {
        if (keeper.isPresent()) {
            keeper.get().see(block);
        }
        listener.samples(block);
        if (stacks != null && stream.shedding()) {
            stacks.shed();
        } else if (stacks != null) {
            stacks.accept(block);
        }
        stream.accept(block);
        takenIndex = block.firstIndex() + block.length();
        StreamInfo info = source.info();
        if (info.samples().isPresent()) {
            listener.progress((double) (takenIndex - info.firstIndex())
                    / (double) info.samples().getAsLong());
        }
    }

    private void noteUnmarked() {
        stream.noteUnmarkedInjection();
        if (stacks != null) {
            stacks.noteUnmarkedInjection();
        }
    }

    private void follow(Plan next) {
        maker.follow(next);
        keeper.ifPresent(kept -> kept.follow(next.settings().snapshots().orElseThrow()));
        stacks = next.settings()
                .stacks()
                .map(feed -> stacks == null ? feed : stacks.followedBy(feed))
                .orElse(null);
    }

    /** Takes one past the source's last sample, or nothing if a successor counts what is left over itself. */
    void finish(OptionalLong endIndex) {
        marks.finish();
        stream.finish(endIndex.orElse(takenIndex));
        if (marks.foundNone()) {
            maker.noteNoInjection();
        }
        if (stacks != null) {
            stacks.finish(source.info().flags());
            deliverStacks(Long.MAX_VALUE);
        }
    }

    private void deliver(FrameResult result) {
        if (stopped.getAsBoolean()) {
            return;
        }
        LineList list = maker.list(result, seq++);
        listener.list(list, result.spectrum());
        keeper.ifPresent(kept -> kept.consider(result, list));
        deliverStacks(result.endIndex());
    }

    private void deliverStacks(long untilIndex) {
        while (stacks != null && !stopped.getAsBoolean()) {
            Optional<LineList> list = stacks.poll(untilIndex, seq, maker.originS());
            if (list.isEmpty()) {
                return;
            }
            listener.list(list.get(), Optional.empty());
            seq++;
        }
    }

    boolean awaitsTrigger() {
        return stream.awaitsTrigger();
    }

    long nextSeq() {
        return seq;
    }
}
