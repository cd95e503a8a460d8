package ionlines.motion;

import ionlines.model.LineFlag;
import ionlines.retrieval.FoundLine;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * A line as the mean spectrum of some segments shows it, and its presence in the whole frame.
 *
 * @param readStarts the starts of those segments
 */
record Sighting(FoundLine line, PresenceFit fit, double[] readStarts) {
    /** A segment that holds an edge counts for more or less than its share, by about this much of a segment. */
    private static final double EDGE_SEGMENT_SIGMA = 0.2;
    /** The relative variance of noise's power is one. Few values of it seldom have less than this. */
    private static final double NOISELIKE_FLICKER = 0.05;

    Presence presence() {
        return fit.presence();
    }

    double height(double[] floor) {
        return line.peak() / floor[(int) Math.max(0, Math.min(floor.length - 1, line.bin()))];
    }

    /** Returns the line with its mean power in the segments with these starts, and with errors that allow for its presence. */
    FoundLine corrected(double[] floor, double[] starts) {
        Presence presence = presence();
        double mean = presence.mean(readStarts);
        if (presence.isSteady() || !(mean > 0)) {
            return line;
        }
        // Segments that were dropped for a pulse belong to the frame too.
        double[] all = IntStream.rangeClosed(0, (int) starts[starts.length - 1])
                .asDoubleStream()
                .toArray();
        double share = presence.mean(all) / mean;
        double shareSigma = presence.errorOf(other -> other.mean(all) / other.mean(readStarts));
        double squares = 0;
        double edgeSquares = 0;
        for (double start : readStarts) {
            double here = presence.between(start, start + 1) / mean;
            squares += (here - 1) * (here - 1) / readStarts.length;
            edgeSquares +=
                    here == 0 || presence.fills(start) ? 0 : Math.pow(EDGE_SEGMENT_SIGMA / readStarts.length / mean, 2);
        }
        // The fit of a band took all segments for equally strong, and so counted too many values of it.
        double strength = height(floor) / (2 + height(floor));
        double widening = line.tone() ? 1 : Math.sqrt(1 + squares * strength * strength);
        double powerSigma = widening * line.powerSigma();
        Set<LineFlag> flags = line.flags();
        if (fit.level().flicker() < NOISELIKE_FLICKER * fit.trace().values()) {
            // What looked like the flicker of noise was its coming and going.
            flags = flags.stream().filter(flag -> flag != LineFlag.SPECKLE).collect(Collectors.toSet());
            powerSigma = line.tone() ? Math.min(powerSigma, line.power() * scatter()) : powerSigma;
        }
        return new FoundLine(
                line.bin(),
                widening * line.binSigma(),
                line.fwhmBins(),
                share * line.power(),
                Math.sqrt(Math.pow(share * powerSigma, 2)
                        + line.power() * line.power() * (shareSigma * shareSigma + edgeSquares)),
                share * line.peak(),
                line.tone(),
                line.peakBin(),
                flags);
    }

    /** Returns the relative error of its mean power, from how the segments scatter about its presence. */
    private double scatter() {
        double sum = 0;
        double variance = 0;
        for (double start : readStarts) {
            double signal =
                    presence().between(start, start + 1) > 0 ? fit.level().at(start) : 0;
            sum += signal;
            variance += fit.trace().variance(signal, fit.level().flicker());
        }
        // A tone that decays within a segment is not quite a tone, and its fit misses so much of it.
        return Math.hypot(Math.sqrt(variance) / sum, Math.pow(presence().decay(), 2) / 48);
    }
}
