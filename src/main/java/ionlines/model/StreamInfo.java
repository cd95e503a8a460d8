package ionlines.model;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Instant;
import java.util.HashSet;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.Set;

/**
 * What is known of a stream before its first sample.
 *
 * @param centerHz the absolute frequency that appears at zero in the samples
 * @param channels how many come side by side; for an analysis, more than one must be real
 * @param bandwidthHz the span that the instrument's filter passes unharmed, if it says
 * @param firstIndex the index of the first sample that will be delivered
 * @param samples how many indices the stream covers from there, if known
 * @param start UTC of sample index zero, if known
 * @param clipLevel the magnitude from which I or Q counts as clipped; infinite if unknown
 * @param flags what every list made from this stream must carry
 */
public record StreamInfo(
        double sampleRateHz,
        double centerHz,
        boolean complex,
        int channels,
        OptionalDouble bandwidthHz,
        long firstIndex,
        OptionalLong samples,
        Optional<Instant> start,
        float clipLevel,
        Set<Flag> flags) {

    public StreamInfo startingAt(Instant time) {
        return new StreamInfo(
                sampleRateHz,
                centerHz,
                complex,
                channels,
                bandwidthHz,
                firstIndex,
                samples,
                Optional.of(time),
                clipLevel,
                flags);
    }

    public StreamInfo flagged(Flag flag) {
        Set<Flag> more = new HashSet<>(flags);
        more.add(flag);
        return new StreamInfo(
                sampleRateHz,
                centerHz,
                complex,
                channels,
                bandwidthHz,
                firstIndex,
                samples,
                start,
                clipLevel,
                Set.copyOf(more));
    }

    /** Returns when a sample was taken. A double would lose the nanoseconds after a few months. */
    public Optional<Instant> timeOf(long index) {
        BigDecimal seconds =
                BigDecimal.valueOf(index).divide(BigDecimal.valueOf(sampleRateHz), 9, RoundingMode.HALF_EVEN);
        return start.filter(time -> Math.abs(seconds.doubleValue()) < 1e11)
                .map(time -> time.plusSeconds(seconds.longValue())
                        .plusNanos(seconds.remainder(BigDecimal.ONE)
                                .movePointRight(9)
                                .longValue()));
    }

    /** Returns how many of a block's planes hold samples. */
    public int planes() {
        return complex ? 2 * channels : channels;
    }

    /** Returns the frequencies that the samples can be trusted to hold. */
    public Band span() {
        if (!complex) {
            return new Band(centerHz, centerHz + Math.min(sampleRateHz / 2, bandwidthHz.orElse(sampleRateHz)));
        }
        double halfHz = Math.min(sampleRateHz, bandwidthHz.orElse(sampleRateHz)) / 2;
        return new Band(centerHz - halfHz, centerHz + halfHz);
    }
}
