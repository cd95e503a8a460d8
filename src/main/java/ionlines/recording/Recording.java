package ionlines.recording;

import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;

/**
 * What the headers of a recording say.
 *
 * @param format the container: tiq, sigmf or raw
 * @param scale volts, or fractions of full scale, per stored unit
 * @param extents where the samples lie, by rising index
 * @param shortfall in what way the data is cut short; empty if it is whole
 */
public record Recording(
        String format,
        Path data,
        SampleFormat sampleFormat,
        int channels,
        double scale,
        OptionalDouble sampleRateHz,
        OptionalDouble centerHz,
        OptionalDouble bandwidthHz,
        Optional<Instant> start,
        List<Extent> extents,
        String shortfall) {

    /** Samples that follow each other both in the file and in time. */
    public record Extent(long byteOffset, long firstIndex, long samples) {}

    /** Returns the number of samples per channel that are in the file. */
    public long samples() {
        return extents.stream().mapToLong(Extent::samples).sum();
    }
}
