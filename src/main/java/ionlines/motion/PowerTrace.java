package ionlines.motion;

import ionlines.dsp.Segments;
import ionlines.linalg.Matrices;
import ionlines.retrieval.BinRange;
import ionlines.retrieval.FoundLine;
import java.util.Arrays;
import java.util.List;

/**
 * The power at a line's place, segment by segment.
 *
 * @param starts of the segments
 * @param powers in units of what the noise and the other lines put there
 * @param values how many independent values of noise each holds
 */
record PowerTrace(double[] starts, double[] powers, double values, Kind kind) {
    /** A run of this many standard deviations to either side sees a weak Gaussian best. */
    private static final double REACH_SIGMAS = 1.4;

    /** How the power was read. */
    enum Kind {
        TONE,
        WINDOWED_TONE,
        BAND;

        /** Returns how much is seen of a line that is there for a share of the segment. */
        double seen(double share) {
            return switch (this) {
                case TONE -> share * share;
                case WINDOWED_TONE -> Math.pow(Hann.amplitudeUpTo(share), 2);
                case BAND -> Hann.powerUpTo(share);
            };
        }
    }

    /** Takes the noise power of every bin, and the frame's lines, which may include this one. */
    static PowerTrace of(Segments segments, FoundLine line, double[] floor, List<FoundLine> lines) {
        double reach = Math.max(1.5, REACH_SIGMAS * Math.sqrt(Hann.variance(line)));
        int middle = (int) Math.max(0, Math.min(floor.length - 1, Math.round(line.bin())));
        if (line.tone()) {
            double plain = floor[middle] + leak(line, lines);
            double windowed = Segments.WINDOW_NOISE_BINS * (floor[middle] + neighbours(line, lines, 0));
            double[] powers = segments.tonePower(line.bin(), windowed < plain);
            Matrices.scale(powers, 1 / Math.min(windowed, plain));
            return new PowerTrace(segments.starts(), powers, 1, windowed < plain ? Kind.WINDOWED_TONE : Kind.TONE);
        }
        return ofBins(
                segments,
                BinRange.around(line.bin(), line.bin(), reach),
                floor[middle] + neighbours(line, lines, reach));
    }

    /** Takes what is expected in each of the bins without the line. */
    static PowerTrace ofBins(Segments segments, BinRange bins, double noise) {
        double[] weights = new double[bins.count()];
        Arrays.fill(weights, 1 / (bins.count() * noise));
        return ofBand(segments.starts(), segments.power(bins.from(), weights), bins.count());
    }

    /** Takes the mean over some neighbouring bins. */
    static PowerTrace ofBand(double[] starts, double[] powers, int bins) {
        return new PowerTrace(starts, powers, 1 + (bins - 1) / Hann.BINS_PER_VALUE, Kind.BAND);
    }

    /** Returns what the others add to the line's place without a window. */
    private static double leak(FoundLine line, List<FoundLine> lines) {
        double leak = 0;
        for (FoundLine other : lines) {
            double phase = Math.PI * (other.bin() - line.bin());
            leak += phase == 0 ? 0 : other.power() / (phase * phase + 1);
        }
        return leak;
    }

    /** Returns what they add with the window, on average over a run of bins. */
    private static double neighbours(FoundLine line, List<FoundLine> lines, double reach) {
        double sum = 0;
        for (FoundLine other : lines) {
            double distance = other.bin() - line.bin();
            if (distance != 0 && Math.abs(distance) < 10 + reach + 3 * other.fwhmBins()) {
                double variance = Hann.variance(other);
                for (int side = -1; side <= 1; side++) {
                    sum += other.power() * Hann.share(distance + side * 2 * reach / 3, variance) / 3;
                }
            }
        }
        return sum;
    }

    int count() {
        return powers.length;
    }

    /**
     * Returns the variance of a power that holds this much of the line.
     *
     * @param flicker zero for a steady tone, and about one for a band of noise
     */
    double variance(double signal, double flicker) {
        return (1 + signal * (2 + flicker * signal)) / values;
    }

    /**
     * Returns the negative log-likelihood of a segment's power, but for a constant. The root of the power is close to
     * Gaussian under Rice's law and the gamma law alike, so one formula serves tones, bands and noise.
     */
    double cost(int segment, double signal, double flicker) {
        double variance = variance(signal, Math.min(flicker, 2 * values)) / (4 * (1 + signal));
        double miss = Math.sqrt(powers[segment]) - Math.sqrt(1 + signal - variance);
        return (miss * miss / variance + Math.log(variance)) / 2;
    }
}
