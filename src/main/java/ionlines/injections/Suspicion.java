package ionlines.injections;

import ionlines.model.SampleBlock;
import ionlines.model.StreamInfo;
import ionlines.model.Trigger;
import java.util.function.Consumer;

/** Leaves the blocks as they are, and notices if a stream without triggers is filled again and again. */
final class Suspicion implements InjectionMarks {
    /** One arrival is the recording's own injection, and a second may be a step of the magnets. */
    private static final int LEAST_ARRIVALS = 3;

    private final RingCycle cycle;
    private final Consumer<SampleBlock> next;
    private final Runnable missed;
    private boolean marked;
    private long arrivals;

    Suspicion(InjectionSearch search, StreamInfo stream, Consumer<SampleBlock> next, Runnable missed) {
        cycle = new RingCycle(search, stream);
        this.next = next;
        this.missed = missed;
    }

    @Override
    public void accept(SampleBlock block) {
        marked |= block.trigger() != null;
        if (!marked) {
            cycle.accept(block);
            for (Trigger found = cycle.poll(Long.MAX_VALUE); found != null; found = cycle.poll(Long.MAX_VALUE)) {
                if (found.injection() && ++arrivals >= LEAST_ARRIVALS) {
                    missed.run();
                }
            }
        }
        next.accept(block);
    }
}
