package ionlines.device;

import java.util.Locale;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** The outcome of a self-test, check by check. After a failure the rest are not tried: they would only repeat it. */
public final class Checklist {
    private final Consumer<String> out;
    private boolean failed;

    /** Gives one line of text per check to {@code out}. */
    public Checklist(Consumer<String> out) {
        this.out = out;
    }

    /** Runs a check that returns what it found, or throws {@link DeviceException}. */
    public void check(String name, Supplier<String> check) {
        String outcome = "not tried";
        if (!failed) {
            try {
                outcome = "ok      " + check.get();
            } catch (DeviceException e) {
                outcome = "FAILED  " + e.getMessage();
                failed = true;
            }
        }
        out.accept(String.format(Locale.ROOT, "%-14s %s", name, outcome));
    }

    public boolean passed() {
        return !failed;
    }
}
