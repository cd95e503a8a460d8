package ionlines.retrieval;

import ionlines.linalg.Scoring;
import ionlines.linalg.Scoring.Minimum;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Counts the tones of a band and refines their positions by maximum likelihood. */
public final class ToneSearch {
    private static final double GRID_BINS = 0.25;
    /** Pairs that the fit pushes closer than this stand for one tone that decays or drifts. */
    private static final double RESOLVED_BINS = 0.1;

    /** The highest point of the remaining power over the noise, and the lower quartile of all points. */
    private record Candidate(double position, double ratio, double quartile) {}

    private final BandBins band;
    private final BinRange range;
    private final ToneModel model;

    /** Looks for tones within {@code range}, which lies inside the band. */
    public ToneSearch(BandBins band, BinRange range) {
        this.band = band;
        this.range = range;
        model = new ToneModel(band, range);
    }

    /** Returns the positions of greatest likelihood near {@code start}, rising. */
    public double[] refine(double[] start) {
        return sorted(Scoring.minimise(model, start).parameters());
    }

    /** Returns the best {@code count} positions, significant or not. */
    public double[] exactly(int count) {
        double[] positions = new double[0];
        while (positions.length < count) {
            positions = oneMore(positions, bestCandidate(positions)).parameters();
        }
        return sorted(positions);
    }

    /**
     * Adds tones for as long as each passes a likelihood-ratio test.
     *
     * @param thresholdNats noise alone passes about 0.41·exp(-threshold) times per bin
     * @param floorVariance relative variance of the noise level
     */
    public double[] significant(int maxCount, double thresholdNats, double floorVariance) {
        Minimum current = new Minimum(new double[0], model.cost(new double[0]));
        while (current.parameters().length < maxCount) {
            Candidate candidate = bestCandidate(current.parameters());
            // Where lines hide the floor it may be well off. Excess all over the range is noise, not a row of tones.
            double level = Math.min(Math.max(1, candidate.quartile()), Math.exp(10 * Math.sqrt(floorVariance)));
            if (significance(candidate.ratio() / level, floorVariance) < thresholdNats / 3) {
                break;
            }
            Minimum next = oneMore(current.parameters(), candidate);
            double ratio = (current.cost() - next.cost()) / band.averages();
            if (significance(ratio / Math.max(level, model.marginLevel(next.parameters())), floorVariance)
                    < thresholdNats) {
                break;
            }
            current = next;
        }
        double[] positions = sorted(current.parameters());
        while (ToneModel.spacing(positions) < RESOLVED_BINS) {
            positions = withoutTwins(positions);
        }
        return positions;
    }

    private double[] withoutTwins(double[] positions) {
        return refine(IntStream.range(0, positions.length)
                .filter(j -> j == 0 || positions[j] - positions[j - 1] >= RESOLVED_BINS)
                .mapToDouble(j -> positions[j])
                .toArray());
    }

    /** By Rice's formula, noise peaks of this many times the mean come at a rate of 0.41·exp(-significance) per bin. */
    private double significance(double ratio, double floorVariance) {
        return ratio > 1 ? BoxScan.gainOverFloor(ratio, band.averages(), floorVariance) + Math.log(ratio) / 2 : 0;
    }

    private Candidate bestCandidate(double[] positions) {
        ToneModel.Amplitudes known = model.amplitudes(positions);
        double best = range.from();
        double bestRatio = -1;
        DoubleStream.Builder ratios = DoubleStream.builder();
        for (int step = 0; step * GRID_BINS < range.count(); step++) {
            double position = range.from() - 0.5 + (step + 0.5) * GRID_BINS;
            if (Arrays.stream(positions).allMatch(other -> Math.abs(other - position) > GRID_BINS / 2)) {
                double ratio = band.powerAlong(known.remainder(band.whitePattern(position)));
                ratios.add(ratio);
                if (ratio > bestRatio) {
                    best = position;
                    bestRatio = ratio;
                }
            }
        }
        double[] sorted = ratios.build().sorted().toArray();
        return new Candidate(best, bestRatio, sorted.length == 0 ? 1 : sorted[sorted.length / 4]);
    }

    /** Tries several starts, because any one of them lands in a wrong minimum now and then. */
    private Minimum oneMore(double[] positions, Candidate candidate) {
        int count = positions.length + 1;
        List<double[]> starts = new ArrayList<>();
        double[] greedy = sorted(appended(positions, candidate.position()));
        BinRange central = HarmonicRetrieval.centralBand(band, greedy[0], greedy[count - 1], count);
        starts.add(HarmonicRetrieval.positions(band, central, count));
        if (positions.length > 0) {
            int nearest = 0;
            for (int j = 1; j < positions.length; j++) {
                double distance = Math.abs(positions[j] - candidate.position());
                nearest = distance < Math.abs(positions[nearest] - candidate.position()) ? j : nearest;
            }
            double[] split = appended(positions, positions[nearest] + 0.35);
            split[nearest] -= 0.35;
            starts.add(split);
        }
        Minimum best = Scoring.minimise(model, greedy);
        for (double[] start : starts) {
            if (start.length == count) {
                Minimum rival = Scoring.minimise(model, start);
                best = rival.cost() < best.cost() ? rival : best;
            }
        }
        return best;
    }

    private static double[] appended(double[] positions, double position) {
        double[] longer = Arrays.copyOf(positions, positions.length + 1);
        longer[positions.length] = position;
        return longer;
    }

    private static double[] sorted(double[] positions) {
        return Arrays.stream(positions).sorted().toArray();
    }
}
