package ionlines.recording;

import ionlines.model.InputException;
import ionlines.text.Words;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * What the user says about recorded samples. Whatever is given overrides the header.
 *
 * @param headerlessChannels how many channels are interleaved, where no header says
 * @param channel the one to read, {@link #PICKUPS} or {@link #ALL_CHANNELS}
 * @param names the channels, arrays or columns that make up the recording; empty for those that suit
 */
public record ReadSettings(
        Optional<SampleFormat> format,
        OptionalDouble sampleRateHz,
        OptionalDouble centerHz,
        OptionalDouble bandwidthHz,
        OptionalDouble clipLevel,
        int headerlessChannels,
        int channel,
        long skip,
        List<String> names,
        Pairing pairing,
        Excerpt excerpt) {
    /** Every channel, and they must be real. */
    public static final int PICKUPS = -1;

    public static final int ALL_CHANNELS = -2;

    /** Reads the first channel as the header describes it. */
    public static final ReadSettings AS_STORED = headerless(Optional.empty(), OptionalDouble.empty(), 0, 0);

    /** Returns settings that say no more than this. */
    public static ReadSettings headerless(
            Optional<SampleFormat> format, OptionalDouble rateHz, int channel, long skip) {
        OptionalDouble none = OptionalDouble.empty();
        return new ReadSettings(
                format, rateHz, none, none, none, 1, channel, skip, List.of(), Pairing.AUTO, Excerpt.WHOLE);
    }

    /** Whether two channels are one complex signal, and in which order. */
    public enum Pairing {
        AUTO,
        IQ,
        QI,
        NONE
    }

    /** Returns the channels that are read, out of those that are there. */
    public <T> List<T> chosen(Object name, boolean complex, List<T> present) {
        if (channel >= present.size()) {
            throw new InputException(
                    name + ": has " + present.size() + " channel(s), counted from 0; lower source.channel");
        }
        if (channel == PICKUPS && complex) {
            throw new InputException(name
                    + ": holds complex samples, but pickups give real ones; check source.format and analysis.mode");
        }
        return channel < 0 ? present : List.of(present.get(channel));
    }

    /** Returns what {@code names} asks for, in that order. Letter case and the leading parts of a path may differ. */
    public <T> List<T> named(Path file, List<T> present, Function<T, String> nameOf) {
        return names.stream()
                .map(wanted -> {
                    List<T> exact = matching(present, item -> nameOf.apply(item).equals(wanted));
                    String tail = "/" + wanted.toLowerCase(Locale.ROOT);
                    List<T> found = exact.isEmpty()
                            ? matching(
                                    present,
                                    item -> ("/" + nameOf.apply(item))
                                            .toLowerCase(Locale.ROOT)
                                            .endsWith(tail))
                            : exact;
                    if (found.size() != 1) {
                        throw new InputException(file + ": " + Words.quoted(wanted) + " names " + found.size()
                                + " of its channels; give source.select one of the names that inspect shows");
                    }
                    return found.get(0);
                })
                .toList();
    }

    private static <T> List<T> matching(List<T> items, Predicate<T> test) {
        return items.stream().filter(test).toList();
    }

    public OptionalDouble rateHz(Recording recording) {
        return sampleRateHz.isPresent() ? sampleRateHz : recording.sampleRateHz;
    }

    public OptionalDouble centerHz(Recording recording) {
        return centerHz.isPresent() ? centerHz : recording.centerHz;
    }

    /** A header's bandwidth is a share of its own rate. */
    public OptionalDouble bandwidthHz(Recording recording) {
        double stretch = recording.sampleRateHz.isEmpty()
                ? 1
                : rateHz(recording).orElseThrow() / recording.sampleRateHz.getAsDouble();
        return bandwidthHz.isPresent()
                ? bandwidthHz
                : recording.bandwidthHz.stream().map(hz -> hz * stretch).findAny();
    }
}
