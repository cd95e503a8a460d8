package ionlines.device.fpga;

import ionlines.text.Words;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One step of a board's start-up sequence.
 *
 * @param field empty for a wait
 * @param value for a wait, milliseconds
 */
public record Step(Kind kind, String field, long value) {
    private static final long MAX_WAIT_MS = 10_000;
    private static final Pattern ACCESS = Pattern.compile("(write|expect)\\s+([\\w.-]+)[\\s=]+(\\w+)");
    private static final Pattern WAIT = Pattern.compile("wait\\s+(\\d{1,6}(?:\\.\\d{1,3})?)\\s*(ms|s)");

    /** What a step does. */
    public enum Kind {
        WRITE,
        /** Waits up to a second for a field to have a value. */
        EXPECT,
        WAIT
    }

    /** Reads one step, such as {@code write spi.command 0x001401}, {@code expect spi.busy 0} or {@code wait 5 ms}. */
    public static Step parse(String text) {
        String step = text.strip().toLowerCase(Locale.ROOT);
        Matcher access = ACCESS.matcher(step);
        if (access.matches()) {
            return new Step(
                    Kind.valueOf(access.group(1).toUpperCase(Locale.ROOT)),
                    access.group(2),
                    RegisterMap.number(access.group(3)));
        }
        Matcher wait = WAIT.matcher(step);
        long waitMs = wait.matches()
                ? (long) Math.ceil(
                        Double.parseDouble(wait.group(1)) * (wait.group(2).equals("s") ? 1000 : 1))
                : Long.MAX_VALUE;
        if (waitMs > MAX_WAIT_MS) {
            throw new IllegalArgumentException("has the step " + Words.quoted(text.strip()));
        }
        return new Step(Kind.WAIT, "", waitMs);
    }

    /** Throws IllegalArgumentException, with a whole sentence, if the map does not allow this step. */
    public void check(RegisterMap map) {
        if (kind == Kind.WRITE) {
            map.field(field).checkWritable(value);
        } else if (kind == Kind.EXPECT && value > map.field(field).max()) {
            throw new IllegalArgumentException(field + " can never be " + value);
        }
    }

    @Override
    public String toString() {
        return kind == Kind.WAIT
                ? "wait " + value + " ms"
                : kind.name().toLowerCase(Locale.ROOT) + " " + field + " 0x" + Long.toHexString(value);
    }
}
