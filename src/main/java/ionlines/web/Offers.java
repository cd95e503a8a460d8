package ionlines.web;

import ionlines.model.Spectrum;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The spectra whose lists are on their way through the journal. They may be large, so only two are held: one that is due
 * for the waterfall, and the newest, with which a burst may end. One thread offers, and another takes.
 */
final class Offers {
    /** Nobody can watch more. */
    private static final long DUE_NS = TimeUnit.MILLISECONDS.toNanos(200);

    record Offer(long seq, Spectrum spectrum, boolean due) {}

    private volatile @Nullable Offer due;
    private volatile @Nullable Offer newest;
    private long dueNs = System.nanoTime() - DUE_NS;

    void offer(long seq, Spectrum spectrum) {
        boolean isDue = due == null && System.nanoTime() - dueNs >= DUE_NS;
        // Without the further curves, whose maker would keep the whole frame alive.
        Offer offer = new Offer(
                seq,
                new Spectrum(spectrum.kind(), spectrum.firstHz(), spectrum.binHz(), spectrum.curve(), spectrum.model()),
                isDue);
        newest = offer;
        if (isDue) {
            dueNs = System.nanoTime();
            due = offer;
        }
    }

    /** Takes the lists' numbers in their order. */
    Optional<Offer> take(long seq) {
        Offer waiting = due;
        if (waiting != null && waiting.seq() <= seq) {
            due = null;
        }
        return Optional.ofNullable(waiting != null && waiting.seq() == seq ? waiting : newest)
                .filter(offer -> offer.seq() == seq);
    }
}
