package ionlines.recording;

import ionlines.model.InputException;
import java.util.Optional;
import java.util.OptionalDouble;

/**
 * What the user says about recorded samples. Whatever is given overrides the header.
 *
 * @param headerlessChannels how many channels are interleaved, where no header says
 * @param channel the one to read, or {@link #ALL_CHANNELS}
 */
public record ReadSettings(
        Optional<SampleFormat> format,
        OptionalDouble sampleRateHz,
        OptionalDouble centerHz,
        OptionalDouble bandwidthHz,
        OptionalDouble clipLevel,
        int headerlessChannels,
        int channel,
        long skip) {
    public static final int ALL_CHANNELS = -1;

    /** Returns how many of a recording's channels are read. */
    int channelsRead(String name, SampleFormat format, int present) {
        if (channel >= present) {
            throw new InputException(name + ": has " + present + " channel(s), counted from 0; lower source.channel");
        }
        if (channel == ALL_CHANNELS && format.complex()) {
            throw new InputException(name
                    + ": holds complex samples, but pickups give real ones; check source.format and analysis.mode");
        }
        return channel == ALL_CHANNELS ? present : 1;
    }
}
