package ionlines.analysis;

import java.util.concurrent.Executor;
import java.util.function.BooleanSupplier;

/**
 * How an analysis may spend its time.
 *
 * @param helpers how many frames the executor may work on at once; with none, each is analysed where it ends
 * @param behind tells whether a live source has so much waiting that whole frames must be shed
 */
public record Pace(Executor executor, int helpers, BooleanSupplier behind) {}
