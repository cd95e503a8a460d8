package ionlines.stack;

import ionlines.analysis.Failures;
import ionlines.model.Flag;
import ionlines.model.InputException;
import ionlines.model.LineList;
import ionlines.model.SampleBlock;
import ionlines.model.StreamInfo;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Makes a stack of every so many injections of a station, across its streams. Each begins afresh, so no two share an
 * injection, and a new setting of the ring spoils one at most. Not thread-safe.
 */
public final class LiveStacks {
    private static final Logger LOG = LoggerFactory.getLogger(LiveStacks.class);

    /** How many injections make a stack, and what is done with it; {@code hopeless} if nothing could mark one. */
    public record Plan(long injections, StackSettings settings, UnaryOperator<LineList> labeller, boolean hopeless) {}

    /** A stack that waits for the frame in which its last injection ends. */
    private record Finished(Stack stack, double startS, long endIndex) {}

    private final String station;
    private final Failures failures = new Failures();
    private @Nullable Stacker stacker;
    private long count;
    private double startS;
    private boolean shed;

    public LiveStacks(String station) {
        this.station = station;
    }

    /** One stream's way into the stacks. */
    public final class Feed {
        private final Segmenting segmenting;
        private final StackGrid grid;
        private final InjectionCutter cutter;
        private final double rateHz;
        /** The frames keep pace with the injections, since each trigger ends one. */
        private final Deque<Finished> finished = new ArrayDeque<>();

        private volatile Plan plan;

        /** {@code recording} is true if the stream is one injection unless it has triggers. */
        public Feed(Segmenting segmenting, Plan plan, StreamInfo stream, boolean recording) {
            this.segmenting = segmenting;
            this.plan = plan;
            grid = segmenting.grid();
            rateHz = stream.sampleRateHz();
            cutter = new InjectionCutter(segmenting, plan.settings(), stream, recording, this::add);
        }

        /** Returns the feed that goes on after a reload: this one, with the other's plan, if their segments are alike. */
        public Feed followedBy(Feed next) {
            if (segmenting.equals(next.segmenting)) {
                plan = next.plan;
                return this;
            }
            next.finished.addAll(finished);
            return next;
        }

        /** Any thread may ask. */
        public boolean hopeless() {
            return plan.hopeless();
        }

        public void accept(SampleBlock block) {
            cutter.accept(block);
        }

        public void noteUnmarkedInjection() {
            cutter.noteUnmarkedInjection();
        }

        /** Notes that a block is passed over, for lack of time. */
        public void shed() {
            shed = true;
        }

        public void finish(Set<Flag> streamFlags) {
            cutter.finish(streamFlags);
        }

        private void add(Injection injection) {
            if (stacker == null || !stacker.grid().matches(grid)) {
                stacker = new Stacker(grid, plan.settings());
                count = 0;
                startS = (double) injection.firstIndex / rateHz;
            }
            stacker.add(injection);
            if (++count >= plan.injections()) {
                Stack stack = stacker.take();
                Flag.OVERLOAD.addIf(shed, stack.flags);
                // The frames have counted the lost samples, and a station must not count them twice.
                Flag.GAP.addIf(stack.lostSamples > 0, stack.flags);
                stack.lostSamples = 0;
                finished.add(new Finished(stack, startS, injection.endIndex));
                stacker = null;
                shed = false;
            }
        }

        /**
         * Returns the list of the next stack that had ended by a sample. Tied to the frames in this way, its place among
         * their lists does not depend on the threads. {@code originS} is the start that sample zero would have.
         */
        public Optional<LineList> poll(long index, long seq, double originS) {
            if (finished.isEmpty() || finished.element().endIndex() > index) {
                return Optional.empty();
            }
            Finished next = finished.remove();
            double atS = originS + next.startS();
            LOG.info("List {} is a stack. {}", seq, next.stack().summary());
            LineList bare = StackAnalysis.emptyList(next.stack(), station, seq, atS);
            return Optional.of(next.stack().injections() == 0 ? bare : analysed(next.stack(), bare));
        }

        private LineList analysed(Stack stack, LineList bare) {
            try {
                return failures.contain(
                        bare,
                        () -> plan.labeller()
                                .apply(new StackAnalysis(stack, plan.settings())
                                        .list(station, bare.seq(), bare.startS())));
            } catch (InputException e) {
                // It is about this stack's injections, and the next may be better.
                LOG.warn("List {} is flagged failed: {}.", bare.seq(), e.getMessage());
                return bare.failed();
            }
        }
    }
}
