package ionlines.retrieval;

import ionlines.linalg.LogSum;
import ionlines.linalg.Matrices;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.special.Gamma;

/** The powers and errors of tones at fitted positions, and the evidence that they are tones at all. */
final class Tones {
    private static final double STEP_BINS = 1e-3;

    private final BandBins band;
    private final ToneModel model;
    private final double[] positions;
    private final ToneModel.Amplitudes amplitudes;
    private final double[][] segmentPowers;

    Tones(BandBins band, BinRange range, double[] positions) {
        this.band = band;
        this.positions = positions;
        model = new ToneModel(band, range);
        amplitudes = model.amplitudes(positions);
        double[][] parts = band.filter(amplitudes.filters());
        segmentPowers = Matrices.zeros(parts.length, band.averages());
        for (int j = 0; j < parts.length; j++) {
            for (int s = 0; s < band.averages(); s++) {
                segmentPowers[j][s] = parts[j][2 * s] * parts[j][2 * s] + parts[j][2 * s + 1] * parts[j][2 * s + 1];
            }
        }
    }

    private double power(int tone) {
        return Math.max(amplitudes.power(tone), 1e-3 * amplitudes.noise()[tone][tone] / band.averages());
    }

    List<Component> components() {
        return IntStream.range(0, positions.length)
                .mapToObj(j -> Component.gaussian(power(j), positions[j], 0))
                .toList();
    }

    List<FoundLine> lines(double floorVariance, double bandwidthBins) {
        double[][] positionCovariance = model.covariance(positions);
        double[][] inherited = Matrices.sandwich(powerSlopes(), positionCovariance);
        double level = model.marginLevel(positions);
        List<FoundLine> lines = new ArrayList<>();
        for (int j = 0; j < positions.length; j++) {
            double noise = amplitudes.noise()[j][j];
            double variance = meanVariance(j) + Math.abs(inherited[j][j]) + noise * noise * floorVariance;
            double binSigma = Math.min(band.bins().count(), Math.sqrt(level * Math.abs(positionCovariance[j][j])));
            lines.add(new FoundLine(
                    positions[j], binSigma, 0, power(j), Math.sqrt(variance), power(j) / bandwidthBins, true));
        }
        return lines;
    }

    /** How each power moves with each position: close tones trade power as they shift. */
    private double[][] powerSlopes() {
        double[][] slopes = Matrices.zeros(positions.length, positions.length);
        for (int i = 0; i < positions.length && positions.length > 1; i++) {
            for (int side = -1; side <= 1; side += 2) {
                double[] moved = positions.clone();
                moved[i] += side * STEP_BINS;
                ToneModel.Amplitudes there = model.amplitudes(moved);
                for (int j = 0; j < positions.length; j++) {
                    slopes[j][i] += side * there.power(j) / (2 * STEP_BINS);
                }
            }
        }
        return slopes;
    }

    /** The variance of a tone's mean power: that of a steady tone in noise, unless the segments plainly scatter more. */
    private double meanVariance(int tone) {
        int averages = band.averages();
        double noise = amplitudes.noise()[tone][tone];
        // The error grows with the power, and a line that just passed the threshold is likelier to be weaker than it
        // looks. So this is the lower side of the likelihood interval.
        double lowerPower = power(tone) - Math.sqrt(noise * (2 * power(tone) + noise) / averages) / 2;
        double steady = noise * (2 * Math.max(0, lowerPower) + noise);
        double[] powers = segmentPowers[tone];
        double mean = amplitudes.moments()[tone][tone];
        double squares = 0;
        double lagged = 0;
        for (int s = 0; s < averages; s++) {
            squares += (powers[s] - mean) * (powers[s] - mean);
            lagged += s == 0 ? 0 : (powers[s] - mean) * (powers[s - 1] - mean);
        }
        if (averages < 2 || squares / (averages - 1) < steady * (1 + 5 / Math.sqrt(averages - 1) + 4.0 / averages)) {
            return steady / averages;
        }
        // Many ions beat slowly against each other, so neighbouring segments are not independent.
        double correlation = Math.max(0, Math.min(0.999, lagged / squares + 1.0 / averages));
        double independent = Math.max(2, averages * (1 - correlation) / (1 + correlation));
        // So few values also have a long upper tail, and a low mean would claim a small error.
        double flicker = Math.min(1, squares / averages / (mean * mean));
        return squares / averages / (independent - 1) * (1 + 8 * flicker / independent);
    }

    /**
     * Returns the log-likelihood gain over noise if the tones may keep their relative phases from segment to segment,
     * less the price of those extra parameters.
     */
    double coherentGain() {
        int count = positions.length;
        double[][] seen = Matrices.sandwich(Matrices.orthonormal(amplitudes.patterns()), band.whiteCovariance());
        double price = count * (count - 1) / 2.0 * (1 + Math.log(Math.max(1, Matrices.trace(seen))) / band.averages());
        if (band.averages() < 4 * count) {
            return Double.NEGATIVE_INFINITY;
        }
        double gain = 0;
        for (double ratio : count == 1
                ? seen[0]
                : new EigenDecomposition(new Array2DRowRealMatrix(seen, false)).getRealEigenvalues()) {
            gain += ratio > 1 ? BoxScan.gain(ratio, band.averages()) : 0;
        }
        return gain - price;
    }

    /**
     * Returns the log-likelihood by which the amplitudes are steadier than those of a noise band. Covariances cannot
     * tell two weak, close tones from one band; this can.
     */
    double steadinessGain() {
        double total = 0;
        for (int j = 0; j < positions.length && band.averages() >= 4; j++) {
            double mean = amplitudes.moments()[j][j];
            LogSum logs = new LogSum();
            for (double power : segmentPowers[j]) {
                logs.add(power / mean + 1e-12);
            }
            double spread = -logs.total() / band.averages();
            // The gamma shape that fits, to first order, and no steadier than the noise allows.
            double shape = Math.min(
                    0.5 / Math.max(spread, 1e-12) + 0.16, 1 + mean / amplitudes.noise()[j][j] / 2);
            if (shape > 1) {
                double perSegment = shape * Math.log(shape) - Gamma.logGamma(shape) - (shape - 1) * (1 + spread);
                // Overlapping tones share one amplitude, which must not count twice.
                double ownShare = 1 / (amplitudes.gram()[j][j] * amplitudes.noise()[j][j]);
                total += ownShare * Math.max(0, (band.averages() - 2) * perSegment - 2);
            }
        }
        return total;
    }
}
