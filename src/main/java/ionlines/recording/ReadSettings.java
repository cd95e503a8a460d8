package ionlines.recording;

import java.util.Optional;
import java.util.OptionalDouble;

/** What the user says about recorded samples. Whatever is given overrides the header. */
public record ReadSettings(
        Optional<SampleFormat> format,
        OptionalDouble sampleRateHz,
        OptionalDouble centerHz,
        OptionalDouble bandwidthHz,
        OptionalDouble clipLevel,
        int channel,
        long skip) {}
