package ionlines.analysis;

import ionlines.model.InputException;
import ionlines.model.Line;
import ionlines.model.LineList;
import ionlines.text.Throttle;
import java.util.Arrays;
import java.util.function.Function;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps a fault of the numerics within its own list, which is then flagged and has no lines. For one thread. */
public final class Failures {
    private static final Logger LOG = LoggerFactory.getLogger(Failures.class);

    private final Throttle throttle = new Throttle();

    /** Returns what the work gives, or what is made of its fault. A user's mistake and a lack of memory pass through. */
    public static <T> T attempt(Supplier<T> work, Function<Throwable, T> otherwise) {
        try {
            return work.get();
        } catch (InputException e) {
            throw e;
        } catch (RuntimeException | StackOverflowError e) {
            return otherwise.apply(e);
        }
    }

    /** Returns the list, and throws ArithmeticException if one of its figures is not finite. */
    public static LineList finite(LineList list) {
        for (Line line : list.lines()) {
            if (!line.isFinite()) {
                throw new ArithmeticException("a figure of the line at " + line.frequencyHz() + " Hz is not finite");
            }
        }
        if (!list.events().stream().allMatch(event -> Double.isFinite(event.atS() + event.sigmaS()))) {
            throw new ArithmeticException("the time of an event is not finite");
        }
        return list;
    }

    /** Returns the list that the work gives or, if that fails, the {@code bare} one with the flag. */
    public LineList contain(LineList bare, Supplier<LineList> work) {
        return attempt(() -> finite(work.get()), cause -> failed(bare, cause));
    }

    /** Flags a list, and tells the log why. */
    public LineList failed(LineList list, Throwable cause) {
        if (throttle.allows()) {
            LOG.error(
                    "List {} is flagged failed, and has no lines: {}. That is a fault of ionlines; please report it with the samples.",
                    list.seq(),
                    describe(cause));
            LOG.debug("Its stack:", cause);
        }
        return list.failed();
    }

    /** Names a fault, and the place in this program at which it showed. */
    public static String describe(Throwable cause) {
        return cause
                + Arrays.stream(cause.getStackTrace())
                        .filter(place -> place.getClassName().startsWith("ionlines."))
                        .findFirst()
                        .map(place -> " (" + place.getFileName() + ":" + place.getLineNumber() + ")")
                        .orElse("");
    }
}
