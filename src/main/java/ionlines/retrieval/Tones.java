package ionlines.retrieval;

import ionlines.fit.BoxScan;
import ionlines.fit.Gaussian;
import ionlines.fit.Term;
import ionlines.linalg.LogSum;
import ionlines.linalg.Matrices;
import ionlines.model.LineFlag;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.hipparchus.linear.Array2DRowRealMatrix;
import org.hipparchus.linear.EigenDecompositionSymmetric;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.special.Gamma;

/** The powers and errors of tones at fitted positions, and the evidence that they are tones at all. */
final class Tones {
    /** Fewer segments cannot tell a steady amplitude from noise. */
    static final int STEADY_AVERAGES = 4;

    /** Without that, only a tone of 20 dB shows by the quiet beside it that it is not the tallest speckle of a band. */
    private static final double PROVEN_RATIO = 100;
    /** And two tones within a bin imitate a band down to the noise, unless they stand 60 dB over it. */
    private static final double RESOLVING_RATIO = 1e6;
    /** The relative variance of noise's power is one. Few values of it seldom have less than this. */
    private static final double NOISELIKE_FLICKER = 0.05;

    private static final double TWIN_BINS = 0.25;
    private static final double STEP_BINS = 1e-3;

    /** The variance of a mean power, and whether it rests on too few independent values to be trusted. */
    private record Scatter(double variance, boolean few) {}

    private final BandBins band;
    private final ToneModel model;
    private final boolean converged;
    private final double[] positions;
    private final ToneModel.Amplitudes amplitudes;
    /** Each tone's amplitude in each segment, as real and imaginary parts in turn. */
    private final double[][] segments;

    Tones(BandBins band, ToneModel model, boolean converged) {
        this.band = band;
        this.converged = converged;
        positions = model.positions();
        this.model = model;
        amplitudes = model.amplitudes();
        segments = band.filter(amplitudes.filters());
    }

    /** Returns the squared magnitudes of real and imaginary parts in turn. */
    static double[] powers(double[] pairs) {
        double[] powers = new double[pairs.length / 2];
        for (int s = 0; s < powers.length; s++) {
            powers[s] = pairs[2 * s] * pairs[2 * s] + pairs[2 * s + 1] * pairs[2 * s + 1];
        }
        return powers;
    }

    private double power(int tone) {
        return Math.max(amplitudes.power(tone), 1e-3 * amplitudes.noise()[tone][tone] / band.averages());
    }

    List<Term> terms() {
        return IntStream.range(0, positions.length)
                .mapToObj(j -> Gaussian.term(power(j), positions[j], 0))
                .toList();
    }

    List<FoundLine> lines(double floorVariance, double bandwidthBins) {
        double[][] positionCovariance = model.covariance();
        double[][] inherited = Matrices.sandwich(powerSlopes(), positionCovariance);
        double level = model.marginLevel();
        List<FoundLine> lines = new ArrayList<>();
        for (int j = 0; j < positions.length; j++) {
            double noise = amplitudes.noise()[j][j];
            Scatter scatter = scatter(j);
            double variance = scatter.variance() + Math.abs(inherited[j][j]) + noise * noise * floorVariance;
            double binSigma = Math.min(band.bins().count(), Math.sqrt(level * Math.abs(positionCovariance[j][j])));
            boolean unproven = band.averages() < STEADY_AVERAGES
                    && (power(j) * band.averages() < PROVEN_RATIO * noise
                            || (ToneModel.spacing(positions) < 1 && power(j) < RESOLVING_RATIO * noise));
            lines.add(new FoundLine(
                            positions[j], binSigma, 0, power(j), Math.sqrt(variance), power(j) / bandwidthBins, true)
                    .flaggedIf(unproven || scatter.few(), LineFlag.SPECKLE)
                    .flaggedIf(isTwin(j), LineFlag.BLEND)
                    .flaggedIf(!converged, LineFlag.MISFIT));
        }
        return lines;
    }

    /** Tells whether a tone has another so close that the two could be one that wanders. */
    private boolean isTwin(int tone) {
        return IntStream.range(0, positions.length)
                .anyMatch(j -> j != tone && Math.abs(positions[j] - positions[tone]) < TWIN_BINS);
    }

    /** How each power moves with each position: close tones trade power as they shift. */
    private double[][] powerSlopes() {
        double[][] slopes = Matrices.zeros(positions.length, positions.length);
        for (int i = 0; i < positions.length && positions.length > 1; i++) {
            for (int side = -1; side <= 1; side += 2) {
                double[] moved = positions.clone();
                moved[i] += side * STEP_BINS;
                ToneModel.Amplitudes there = model.at(moved).amplitudes();
                for (int j = 0; j < positions.length; j++) {
                    slopes[j][i] += side * there.power(j) / (2 * STEP_BINS);
                }
            }
        }
        return slopes;
    }

    /** The variance of a tone's mean power: that of a steady tone in noise, unless the segments plainly scatter more. */
    private Scatter scatter(int tone) {
        int averages = band.averages();
        double noise = amplitudes.noise()[tone][tone];
        // The error grows with the power, and a line that just passed the threshold is likelier to be weaker than it
        // looks. So this is the lower side of the likelihood interval.
        double lowerPower = power(tone) - Math.sqrt(noise * (2 * power(tone) + noise) / averages) / 2;
        double steady = noise * (2 * Math.max(0, lowerPower) + noise);
        double[] powers = powers(segments[tone]);
        double mean = amplitudes.moments()[tone][tone];
        double squares = 0;
        double lagged = 0;
        for (int s = 0; s < averages; s++) {
            squares += (powers[s] - mean) * (powers[s] - mean);
            lagged += s == 0 ? 0 : (powers[s] - mean) * (powers[s - 1] - mean);
        }
        // A variance passes this once in a thousand times by chance. If the phase wanders as noise's does, a hint will
        // do.
        double coherence = averages < 2 ? 0 : coherence(tone);
        boolean wanders = coherence > 0.25 && mean * (1 - Math.sqrt(coherence)) > 3 * noise;
        double margin = wanders ? 1 / Math.sqrt(averages - 1) : 5 / Math.sqrt(averages - 1) + 4.0 / averages;
        if (averages < 2 || squares / (averages - 1) < steady * (1 + margin)) {
            return new Scatter(steady / averages, false);
        }
        // Many ions beat slowly against each other, so neighbouring segments are not independent. In noise, the
        // correlation of the powers is the square of the amplitudes' coherence, which is the better known of the two.
        double flicker = Math.min(1, squares / averages / (mean * mean));
        boolean noiselike = flicker > NOISELIKE_FLICKER;
        double correlation = Math.max(lagged / squares + 1.0 / averages, noiselike ? coherence : 0);
        correlation = Math.max(0, Math.min(0.999, correlation));
        double independent = Math.max(2, averages * (1 - correlation) / (1 + correlation));
        // A low mean of n exponential values claims a small error, and the mean square pull is then about 1 + 8/n.
        return new Scatter(
                squares / averages / (independent - 1) * (1 + 8 * flicker / independent),
                noiselike && independent < NarrowBand.FEW_VALUES);
    }

    /** Returns the squared correlation of a tone's amplitude with that in the segment before. */
    private double coherence(int tone) {
        double[] pairs = segments[tone];
        double re = 0;
        double im = 0;
        for (int i = 2; i < pairs.length; i += 2) {
            re += pairs[i] * pairs[i - 2] + pairs[i + 1] * pairs[i - 1];
            im += pairs[i + 1] * pairs[i - 2] - pairs[i] * pairs[i - 1];
        }
        return (re * re + im * im) / Math.pow((band.averages() - 1) * amplitudes.moments()[tone][tone], 2);
    }

    /**
     * Returns the log-likelihood gain over noise if the tones may keep their relative phases from segment to segment,
     * less the price of those extra parameters.
     */
    double coherentGain() {
        int count = positions.length;
        double[][] seen = model.explained();
        double price = count * (count - 1) / 2.0 * (1 + Math.log(Math.max(1, Matrices.trace(seen))) / band.averages());
        if (band.averages() < 4 * count) {
            return Double.NEGATIVE_INFINITY;
        }
        double gain = 0;
        for (double ratio : count == 1 ? seen[0] : eigenvalues(seen)) {
            gain += ratio > 1 ? BoxScan.gain(ratio, band.averages()) : 0;
        }
        return gain - price;
    }

    private static double[] eigenvalues(double[][] symmetric) {
        // Hipparchus refuses a matrix that rounding has left slightly asymmetric.
        RealMatrix half = new Array2DRowRealMatrix(symmetric, false).scalarMultiply(0.5);
        return new EigenDecompositionSymmetric(half.add(half.transpose())).getEigenvalues();
    }

    /**
     * Returns the log-likelihood by which the amplitudes are steadier than those of a noise band. Covariances cannot
     * tell two weak, close tones from one band; this can.
     */
    double steadinessGain() {
        return IntStream.range(0, positions.length)
                .mapToDouble(this::steadinessGain)
                .sum();
    }

    double steadinessGain(int tone) {
        double noise = amplitudes.noise()[tone][tone];
        // Overlapping tones share one amplitude, which must not count twice.
        double ownShare = 1 / (amplitudes.gram()[tone][tone] * noise);
        return band.averages() < STEADY_AVERAGES
                ? 0
                : ownShare * steadiness(powers(segments[tone]), 1 + amplitudes.moments()[tone][tone] / noise / 2);
    }

    /**
     * Returns the nats by which a gamma distribution fits the powers better than the exponential one of noise, less two
     * for its shape.
     *
     * @param mostShape that of a steady tone in its noise
     */
    static double steadiness(double[] powers, double mostShape) {
        double mean = Matrices.sum(powers, 0, powers.length) / powers.length;
        LogSum logs = new LogSum();
        for (double power : powers) {
            logs.add(power / mean + 1e-12);
        }
        double spread = -logs.total() / powers.length;
        // The shape of greatest likelihood, to first order.
        double shape = Math.min(0.5 / Math.max(spread, 1e-12) + 1.0 / 6, mostShape);
        double perSegment = shape * Math.log(shape) - Gamma.logGamma(shape) - (shape - 1) * (1 + spread);
        // Mean and shape were fitted, which uses up two segments.
        return shape > 1 ? Math.max(0, (powers.length - 2) * perSegment - 2) : 0;
    }
}
