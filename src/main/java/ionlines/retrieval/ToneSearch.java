package ionlines.retrieval;

import ionlines.fit.BoxScan;
import ionlines.fit.Fit;
import ionlines.fit.Scoring;
import ionlines.linalg.Matrices;
import ionlines.linalg.Medians;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Counts the tones of a band and refines their positions by maximum likelihood. */
public final class ToneSearch {
    private static final double GRID_BINS = 0.25;
    /** Pairs that the fit pushes closer than this stand for one tone that decays or drifts. */
    private static final double RESOLVED_BINS = 0.1;

    /** So far over the noise, a tone has one maximum, and the periodogram points to it. */
    private static final double CLEAR_RATIO = 10;

    /** A fit has converged as far as it matters if another step would move it by less than its errors. */
    private static final Scoring ONE_MORE_STEP = new Scoring(0.5, 1);

    /** Enough to choose between starts. Tones that imitate a band would creep on for dozens of steps. */
    private static final Scoring TRIAL = new Scoring(0.05, 60);

    /** The highest point of the remaining power over the noise, and the lower quartile of all points. */
    private record Candidate(double position, double ratio, double quartile) {}

    private final BandBins band;
    private final BinRange range;
    /** The patterns of the grid, and the covariance times them. Each is worked out when it is first needed. */
    private final double[][] grid;

    private final double[][] seenGrid;

    /** Looks for tones within {@code range}, which lies inside the band. */
    public ToneSearch(BandBins band, BinRange range) {
        if (range.count() < 0 || range.count() > band.segmentLength()) {
            throw new IllegalArgumentException("range must rise, by no more than a segment's bins: " + range);
        }
        this.band = band;
        this.range = range;
        grid = new double[(int) Math.ceil(range.count() / GRID_BINS)][];
        seenGrid = new double[grid.length][];
    }

    Tones tones(double[] positions) {
        Fit<ToneModel> onwards = fit(ONE_MORE_STEP, positions);
        return new Tones(band, onwards.point(), onwards.converged());
    }

    private ToneModel at(double[] positions) {
        return new ToneModel(band, range, positions);
    }

    private Fit<ToneModel> fit(Scoring scoring, double[] start) {
        return scoring.minimise(this::at, ToneModel.parameters(range, start));
    }

    private ToneModel fitted(double[] start) {
        return fit(Scoring.EXACT, start).point();
    }

    /** Returns the positions of greatest likelihood near {@code start}, rising. */
    public double[] refine(double[] start) {
        return sorted(fitted(start).positions());
    }

    /** Returns the best {@code count} positions, significant or not. */
    public double[] exactly(int count) {
        ToneModel model = at(new double[0]);
        while (model.positions().length < count) {
            model = oneMore(model.positions(), bestCandidate(model, 1));
        }
        return refine(model.positions());
    }

    /**
     * Adds tones for as long as each passes a likelihood-ratio test.
     *
     * @param thresholdNats noise alone passes about 0.41·exp(-threshold) times per bin
     * @param floorVariance relative variance of the noise level
     */
    public double[] significant(int maxCount, double thresholdNats, double floorVariance) {
        ToneModel current = at(new double[0]);
        while (current.positions().length < maxCount) {
            Candidate candidate = bestCandidate(current, 1);
            // Where lines hide the floor it may be well off. Excess all over the range is noise, not a row of tones.
            double level = Math.min(Math.max(1, candidate.quartile()), Math.exp(10 * Math.sqrt(floorVariance)));
            if (significance(candidate.ratio() / level, floorVariance) < thresholdNats / 3) {
                break;
            }
            ToneModel next = oneMore(current.positions(), candidate);
            double ratio = (current.cost() - next.cost()) / band.averages();
            if (significance(ratio / Math.max(level, next.marginLevel()), floorVariance) < thresholdNats) {
                break;
            }
            current = next;
        }
        double[] positions = refine(current.positions());
        while (ToneModel.spacing(positions) < RESOLVED_BINS) {
            positions = withoutTwins(positions);
        }
        return positions;
    }

    /**
     * The short way for a clear tone whose place is nearly known: refines it, and makes sure on every other point of the
     * grid that nothing is left which {@link #significant} would try. Returns nothing where that is in doubt.
     */
    Optional<double[]> lone(double start, double thresholdNats, double floorVariance) {
        ToneModel tone = fitted(new double[] {start});
        double ratio = tone.explained()[0][0] / tone.marginLevel();
        boolean clear = ratio > CLEAR_RATIO
                && significance(ratio, floorVariance) > thresholdNats
                && significance(bestCandidate(tone, 2).ratio(), floorVariance) < thresholdNats / 3;
        return clear ? Optional.of(tone.positions()) : Optional.empty();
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

    private Candidate bestCandidate(ToneModel known, int stride) {
        double[] positions = known.positions();
        double best = range.from();
        double bestRatio = -1;
        double[] ratios = new double[grid.length];
        int count = 0;
        for (int step = 0; step < grid.length; step += stride) {
            double position = gridPosition(step);
            if (positions.length == 0 || Math.abs(positions[nearest(positions, position)] - position) > GRID_BINS / 2) {
                if (grid[step] == null) {
                    grid[step] = band.whitePattern(position);
                    seenGrid[step] = Matrices.apply(band.whiteCovariance(), grid[step]);
                }
                double ratio = known.amplitudes().remainingPower(grid[step], seenGrid[step]);
                ratios[count++] = ratio;
                if (ratio > bestRatio) {
                    best = position;
                    bestRatio = ratio;
                }
            }
        }
        return new Candidate(best, bestRatio, count == 0 ? 1 : Medians.ranked(ratios, count, count / 4));
    }

    private double gridPosition(int step) {
        return range.from() - 0.5 + (step + 0.5) * GRID_BINS;
    }

    private static int nearest(double[] positions, double position) {
        int nearest = 0;
        for (int j = 1; j < positions.length; j++) {
            nearest = Math.abs(positions[j] - position) < Math.abs(positions[nearest] - position) ? j : nearest;
        }
        return nearest;
    }

    /** Tries several starts, because any one of them lands in a wrong minimum now and then. */
    private ToneModel oneMore(double[] positions, Candidate candidate) {
        int count = positions.length + 1;
        double[] greedy = sorted(appended(positions, candidate.position()));
        List<double[]> starts = new ArrayList<>();
        // For one tone, the grid has searched the likelihood itself.
        if (count > 1) {
            BinRange central = HarmonicRetrieval.centralBand(band, greedy[0], greedy[count - 1], count);
            starts.add(HarmonicRetrieval.positions(band, central, count));
            int nearest = nearest(positions, candidate.position());
            double[] split = appended(positions, positions[nearest] + 0.35);
            split[nearest] -= 0.35;
            starts.add(split);
        }
        Fit<ToneModel> best = fit(TRIAL, greedy);
        for (double[] start : starts) {
            if (start.length == count) {
                Fit<ToneModel> rival = fit(TRIAL, start);
                best = rival.cost() < best.cost() ? rival : best;
            }
        }
        return best.point();
    }

    private static double[] appended(double[] positions, double position) {
        double[] longer = Arrays.copyOf(positions, positions.length + 1);
        longer[positions.length] = position;
        return longer;
    }

    private static double[] sorted(double[] positions) {
        double[] sorted = positions.clone();
        Arrays.sort(sorted);
        return sorted;
    }
}
