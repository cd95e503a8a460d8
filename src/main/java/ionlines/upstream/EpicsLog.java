package ionlines.upstream;

import ionlines.text.Throttle;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import org.slf4j.LoggerFactory;

/** Turns jca's warnings, which come with a stack trace for every client that stalls, into one line a minute. */
final class EpicsLog extends Handler {
    /** Held here, since a logger that nobody holds loses its settings. */
    static final Logger LIBRARY = Logger.getLogger("com.cosylab.epics.caj");

    static {
        LIBRARY.setUseParentHandlers(false);
        LIBRARY.setLevel(Level.WARNING);
        LIBRARY.addHandler(new EpicsLog());
    }

    private final Throttle throttle = new Throttle();

    private EpicsLog() {}

    @Override
    public synchronized void publish(LogRecord record) {
        if (throttle.allows()) {
            String cause = record.getThrown() == null ? "" : " (" + record.getThrown() + ")";
            LoggerFactory.getLogger(EpicsLog.class).warn("Channel Access: {}{}", record.getMessage(), cause);
        }
    }

    @Override
    public void flush() {}

    @Override
    public void close() {}
}
