package ionlines.simulation;

import ionlines.dsp.Widths;
import java.util.List;

/** The spectrum of a ring's floor and of its bands of noise, on the bins of a {@link ShapedNoise}. */
final class RingSpectrum {
    private static final int MIN_LENGTH = 1 << 12;
    private static final int MAX_LENGTH = 1 << 18;
    /** A band is drawn in a spectrum if its standard deviation is a bin or more, and its half-life this many blocks. */
    private static final double STEADY_BLOCKS = 32;
    /** The floor's narrowest feature gets this many bins. */
    private static final double FLOOR_BINS = 32;

    private final SimulationSettings settings;
    private final int length;
    private final double binHz;
    private final List<TrueLine> bands;
    private final double[] steady;

    RingSpectrum(SimulationSettings settings, List<TrueLine> lines) {
        this.settings = settings;
        double finestHz =
                Math.min(settings.resonatorWidthHz(), settings.faults().ripplePeriodHz()) / FLOOR_BINS;
        for (TrueLine line : lines) {
            finestHz = holds(line, MAX_LENGTH, 1) ? Math.min(finestHz, sigmaHz(line)) : finestHz;
        }
        double wanted = Math.max(MIN_LENGTH, Math.min(MAX_LENGTH, settings.sampleRateHz() / finestHz));
        length = 2 * Integer.highestOneBit((int) Math.ceil(wanted) - 1);
        binHz = settings.sampleRateHz() / length;
        bands = lines.stream()
                .filter(line -> holds(line, length, length) || line.tailShare() > 0)
                .toList();
        steady = new double[length];
        for (int k = 0; k < length; k++) {
            steady[k] = settings.floorDensity(hertz(k)) * binHz;
        }
        if (!settings.drift().movesBeam()) {
            bands.stream().filter(TrueLine::isSteady).forEach(line -> add(line, 1, steady));
        }
    }

    private static double sigmaHz(TrueLine line) {
        return line.fwhmHz() / Widths.FWHM_PER_SIGMA;
    }

    private boolean holds(TrueLine line, int bins, int blockSamples) {
        return sigmaHz(line) >= settings.sampleRateHz() / bins
                && line.decayTimesS().isEmpty()
                && Math.min(line.halfLifeS(), line.feeding().parentHalfLifeS()) * settings.sampleRateHz()
                        > STEADY_BLOCKS * blockSamples;
    }

    int length() {
        return length;
    }

    /** Tells whether a line is part of this spectrum. The others must be made sample by sample. */
    boolean holds(TrueLine line) {
        return bands.contains(line);
    }

    private double hertz(int bin) {
        return settings.centerHz() + (bin - length / 2.0) * binHz;
    }

    /** Returns the power of the floor alone, for a beam that moves over it. */
    double[] floor() {
        return steady;
    }

    /** Returns the power of such a beam's bands, in their places before the shift and with their gains after it. */
    double[] bands(double sample, double shiftHz) {
        double[] power = new double[length];
        for (TrueLine line : bands) {
            add(
                    line,
                    line.survival(sample / settings.sampleRateHz()) * settings.shiftGain(line.coreHz(), shiftHz),
                    power);
        }
        return power;
    }

    /** Returns the power of the floor and of a beam that stands still, at a time in samples. */
    double[] at(double sample) {
        double[] power = steady.clone();
        for (TrueLine line : bands) {
            if (!line.isSteady()) {
                add(line, line.survival(sample / settings.sampleRateHz()), power);
            }
        }
        return power;
    }

    /** The tail is the core, passed along the bins through one pole. */
    private void add(TrueLine line, double share, double[] power) {
        double variance = Math.max(0.25, Math.pow(sigmaHz(line) / binHz, 2) - ShapedNoise.WINDOW_VARIANCE);
        double centre = (line.coreHz() - hertz(0)) / binHz;
        double tailBins = Math.abs(line.tailHz()) / binHz;
        int direction = line.tailHz() < 0 ? -1 : 1;
        double reach = 8 * Math.sqrt(variance);
        double height = share * line.power() / Math.sqrt(2 * Math.PI * variance);
        double tail = 0;
        long bin = Math.round(centre - direction * Math.min(reach, length));
        for (long left = (long) Math.min(2 * reach + 30 * tailBins, 2.0 * length);
                left >= 0;
                left--, bin += direction) {
            double core = height * Math.exp(-Math.pow((double) bin - centre, 2) / (2 * variance));
            tail = (tailBins * tail + core) / (1 + tailBins);
            power[Math.floorMod(bin, length)] += (1 - line.tailShare()) * core + line.tailShare() * tail;
        }
    }
}
