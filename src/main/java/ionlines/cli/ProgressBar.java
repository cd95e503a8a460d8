package ionlines.cli;

import java.util.Locale;
import java.util.function.LongSupplier;

/** A one-line bar on a terminal. It appears only for work that takes a while. */
final class ProgressBar implements AutoCloseable {
    private static final int CELLS = 30;
    private static final long DELAY_NS = 1_000_000_000;
    private static final long REDRAW_NS = 100_000_000;

    private final Console console;
    private final LongSupplier clockNs;
    private final long startNs;
    private long dueNs;
    private boolean visible;

    ProgressBar(Console console, LongSupplier clockNs) {
        this.console = console;
        this.clockNs = clockNs;
        startNs = clockNs.getAsLong();
        dueNs = startNs + DELAY_NS;
    }

    void show(double share) {
        long nowNs = clockNs.getAsLong();
        if (!console.terminal() || nowNs - dueNs < 0) {
            return;
        }
        dueNs = nowNs + REDRAW_NS;
        int full = (int) (share * CELLS);
        double leftS = (nowNs - startNs) * 1e-9 * (1 - share) / share;
        console.err()
                .printf(
                        Locale.ROOT,
                        "\r[%s%s] %3.0f%%  %.0f s left\033[K",
                        "#".repeat(full),
                        "-".repeat(CELLS - full),
                        100 * share,
                        leftS);
        console.err().flush();
        visible = true;
    }

    /** Makes room for other output; the next {@link #show} draws again. */
    void clear() {
        if (visible) {
            console.err().print("\r\033[K");
            console.err().flush();
            visible = false;
            dueNs = clockNs.getAsLong();
        }
    }

    @Override
    public void close() {
        clear();
    }
}
