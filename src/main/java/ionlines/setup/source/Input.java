package ionlines.setup.source;

import ionlines.config.Configuration;
import ionlines.model.InputException;
import ionlines.model.SampleSource;
import ionlines.setup.keys.SourceKeys;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * One stream of samples, for which a pipeline is to be planned.
 *
 * @param name what messages call it
 * @param source empty if a problem has been noted
 * @param triggers whether shots start at triggers that come with the samples
 * @param correction gives the input to take in its place, once its device has turned out to differ from the plan
 */
public record Input(
        String name, Optional<? extends SampleSource> source, boolean triggers, Supplier<Optional<Input>> correction) {
    public Input(String name, Optional<? extends SampleSource> source, boolean triggers) {
        this(name, source, triggers, Optional::empty);
    }

    /** A source that was described wrongly is not opened: what it complained of would only mislead. */
    public static <T> Optional<T> opened(Configuration config, Supplier<T> opener) {
        if (!config.readable(SourceKeys.FORMAT, SourceKeys.SAMPLE_RATE, SourceKeys.CENTER, SourceKeys.BANDWIDTH)) {
            return Optional.empty();
        }
        try {
            return Optional.of(opener.get());
        } catch (InputException e) {
            config.problem(e);
            return Optional.empty();
        }
    }
}
