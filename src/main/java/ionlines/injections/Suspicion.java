package ionlines.injections;

import ionlines.model.SampleBlock;
import ionlines.model.StreamInfo;
import ionlines.model.Trigger;
import java.util.function.Consumer;

/** Leaves the blocks as they are, and notices if a stream without triggers is filled again and again. */
final class Suspicion implements InjectionMarks {
    /** A ring has a cycle, in which two intervals in a row agree within this factor. Other lines come at any time. */
    private static final double MOST_RATIO = 2;

    private final RingCycle cycle;
    private final Consumer<SampleBlock> next;
    private final Runnable missed;
    private boolean marked;
    private boolean cyclic;
    private double arrivalIndex = Double.NaN;
    private double intervalSamples = Double.NaN;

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
                if (found.injection()) {
                    noteArrival((double) found.index());
                }
            }
        }
        next.accept(block);
    }

    private void noteArrival(double index) {
        cyclic |= Math.abs(Math.log((index - arrivalIndex) / intervalSamples)) < Math.log(MOST_RATIO);
        intervalSamples = index - arrivalIndex;
        arrivalIndex = index;
        if (cyclic) {
            missed.run();
        }
    }
}
