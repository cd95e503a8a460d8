package ionlines.retrieval;

import ionlines.dsp.Periodogram;
import ionlines.linalg.Likelihood;
import ionlines.linalg.Matrices;
import ionlines.linalg.Scoring;
import ionlines.model.LineFlag;
import ionlines.retrieval.clusters.ClusterSearch.Reading;
import ionlines.retrieval.clusters.LineFigures;
import ionlines.retrieval.clusters.Shape;
import ionlines.retrieval.clusters.ShapeModel;
import ionlines.retrieval.clusters.WindowResponse;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Reads the narrow lines of one band from its unwindowed bins: as tones or as bands of noise, whichever is likelier. */
final class NarrowBand {
    /** More tones than this under one peak are a band of noise. It bounds the work. */
    private static final int TONES_PER_PEAK = 7;
    /** A width is one more parameter, and must be three standard deviations from zero. */
    private static final double WIDTH_NATS = 4.5;
    /** How much likelier a tone is held to be, before the data, than a line of the width that fits best. */
    private static final double TONE_ODDS = 1.5;
    /** With fewer independent values than this, the error of a band's power is itself unsure by a third or more. */
    static final double FEW_VALUES = 8;

    /** From here on, any tone that a search could tell from a band also shows by its steady bins. */
    private static final int PLAIN_AVERAGES = 32;

    /** Two tones that the periodogram merges look narrower than this. */
    private static final double PLAIN_SIGMA_BINS = 0.6;
    /** A line this far from zero needs no second test of its significance. */
    private static final double PLAIN_SIGMAS = 6;

    private final BandBins band;
    private final BinRange range;
    private final double floorVariance;
    private final double bandwidthBins;
    private final WindowResponse response;
    private final boolean refine;

    /** Lines lie within {@code range}; without {@code refine}, tones get the published method's frequencies. */
    NarrowBand(
            BandBins band,
            BinRange range,
            double floorVariance,
            double bandwidthBins,
            WindowResponse response,
            boolean refine) {
        this.band = band;
        this.range = range;
        this.floorVariance = floorVariance;
        this.bandwidthBins = bandwidthBins;
        this.response = response;
        this.refine = refine;
    }

    /**
     * Tells whether a search for tones would be wasted: each line is significant and has a width, and all of its
     * bins flicker as noise does.
     */
    static boolean isPlainlyNoise(Periodogram frame, List<Reading> row) {
        for (Reading reading : row) {
            FoundLine line = reading.line();
            double sigmaBins = reading.shape().sigmaBins();
            if (frame.averages() < PLAIN_AVERAGES
                    || sigmaBins < PLAIN_SIGMA_BINS
                    || (reading.shape().isGaussian() && line.power() < PLAIN_SIGMAS * line.powerSigma())) {
                return false;
            }
            BinRange core = BinRange.around(
                    line.bin(), line.bin(), 1.5 * reading.shape().sigmaBins());
            for (double[] bin : frame.centredBins(core.from(), core.count())) {
                if (Tones.steadiness(Tones.powers(bin), Double.POSITIVE_INFINITY) > 2) {
                    return false;
                }
            }
        }
        return true;
    }

    /** Returns so many tones, significant or not, as far as the bins allow. */
    List<FoundLine> exactly(int count) {
        int most = Math.min(HarmonicRetrieval.maxCount(band.bins().count()), 2 * range.count());
        ToneSearch search = new ToneSearch(band, range);
        return lines(search.tones(search.exactly(Math.min(count, most))));
    }

    /** Takes Gaussians only. */
    List<FoundLine> asNoise(List<Reading> row) {
        // From so good a start, one step of scoring is as good as the maximum, and its information serves too.
        CovarianceModel model =
                new CovarianceModel(band, row.stream().map(Reading::shape).toList(), range);
        Likelihood.Slope slope = model.slope(model.start());
        double[][] covariance = model.covariance(slope.information());
        double[] step = Matrices.apply(covariance, slope.gradient());
        Matrices.scale(step, -1);
        List<Shape> shapes = model.shapes(Scoring.moved(model, model.start(), step));
        List<FoundLine> lines = new ArrayList<>();
        for (int i = 0; i < shapes.size(); i++) {
            lines.add(noiseLine(row.get(i).line(), shapes, i, covariance, true));
        }
        return lines;
    }

    /** Returns the significant lines. {@code row} holds those that the periodogram suggests. */
    List<FoundLine> significant(List<Reading> row, double thresholdNats) {
        int most = Math.min(HarmonicRetrieval.maxCount(band.bins().count()), row.size() + TONES_PER_PEAK);
        ToneSearch search = new ToneSearch(band, range);
        // Enough tones imitate any band, and a real one better than its model does. But they flicker as it does, so
        // more than two to a peak must be steady.
        int tooMany = band.averages() < Tones.STEADY_AVERAGES ? most + 1 : 2 * row.size() + 1;
        Optional<double[]> lone =
                row.size() == 1 ? search.lone(row.get(0).line().bin(), thresholdNats, floorVariance) : Optional.empty();
        double[] positions =
                lone.orElseGet(() -> search.significant(Math.min(most, tooMany), thresholdNats, floorVariance));
        if (positions.length == tooMany) {
            if (search.tones(positions).steadinessGain() < 1) {
                return noiseLines(row, fitAsNoise(row));
            }
            positions = search.significant(most, thresholdNats, floorVariance);
        }
        if (positions.length == 0) {
            List<Shape> shapes = fitAsNoise(row);
            // The floor's own error weakens the evidence of a line that is several bins wide.
            double doubt = Math.min(10, floorVariance * band.averages() * range.count());
            return CovarianceModel.gain(band, shapes) / (1 + doubt) > thresholdNats * row.size()
                    ? noiseLines(row, shapes)
                    : List.of();
        }
        Tones tones = search.tones(positions);
        double steadiness = tones.steadinessGain();
        int extra = positions.length - row.size();
        double toneCredit = steadiness - thresholdNats * extra;
        double coherentGain = tones.coherentGain();
        // Steady tones can be so far ahead that no band of noise could catch up, and none need be fitted.
        if (coherentGain + toneCredit > band.highestGain()) {
            return inRange(tones);
        }
        List<Shape> shapes = fitAsNoise(row);
        double gain = CovarianceModel.gain(band, shapes);
        double widthNats = gain - Math.max(CovarianceModel.gain(band, tones.shapes()), coherentGain) - toneCredit;
        List<FoundLine> wide = widthNats > 0 ? noiseLines(row, shapes) : List.of();
        long resolved = wide.stream().filter(line -> line.fwhmBins() > 0).count();
        // In doubt, one line is a tone; but several tones that flicker like noise are one line.
        if (resolved > 0 && widthNats > (extra > 0 && steadiness < 1 ? 0 : WIDTH_NATS * resolved)) {
            return wide;
        }
        List<FoundLine> lines = inRange(tones);
        return refine && lines.size() == 1 && wide.size() == 1
                ? List.of(hedged(lines.get(0), wide.get(0), widthNats))
                : lines;
    }

    private List<Shape> fitAsNoise(List<Reading> row) {
        CovarianceModel model =
                new CovarianceModel(band, row.stream().map(Reading::shape).toList(), range);
        return model.shapes(Scoring.minimise(model, model.start(), 5e-3, 30).parameters());
    }

    private List<FoundLine> noiseLines(List<Reading> row, List<Shape> shapes) {
        CovarianceModel model = new CovarianceModel(band, shapes, range);
        double cost = model.cost(model.start());
        double[][] covariance = model.covariance(model.slope(model.start()).information());
        List<FoundLine> lines = new ArrayList<>();
        for (int i = 0; i < shapes.size(); i++) {
            List<Shape> narrowed = new ArrayList<>(shapes);
            narrowed.set(i, Shape.gaussian(shapes.get(i).power(), shapes.get(i).centroid(), 0));
            CovarianceModel without = new CovarianceModel(band, narrowed, range);
            lines.add(noiseLine(
                    row.get(i).line(), shapes, i, covariance, without.cost(without.start()) - cost > WIDTH_NATS));
        }
        return lines;
    }

    private FoundLine noiseLine(
            FoundLine windowed, List<Shape> shapes, int index, double[][] covariance, boolean resolved) {
        Shape shape = shapes.get(index);
        boolean wideProfile = !shape.isGaussian() && shape.sigmaBins() >= Shape.NARROW_SIGMA_BINS;
        if (!windowed.flags().isEmpty() || windowed.peakBin().isPresent() || wideProfile) {
            // Its figures are moments, which hold whatever the shape.
            return windowed;
        }
        int first = ShapeModel.firstParameter(shapes, index);
        FoundLine line = LineFigures.of(shape, covariance, first, response);
        double[] pattern = band.whitePattern(line.bin());
        double noise = 1 / Matrices.dot(pattern, pattern);
        double overlap = resolved && shape.isGaussian() ? Math.sqrt(overcount(shape, noise)) : 1;
        // A Gaussian's area takes in the floor over one and a half times its width.
        double floorUnder = noise * (1 + 1.5 * line.fwhmBins());
        line = line.at(line.bin(), overlap * line.binSigma())
                .withPower(line.power(), Math.hypot(overlap * line.powerSigma(), floorUnder * Math.sqrt(floorVariance)))
                .flaggedIf(2 * Math.sqrt(Math.PI) * shape.sigmaBins() * band.averages() < FEW_VALUES, LineFlag.SPECKLE);
        return resolved ? line : line.unresolved();
    }

    /**
     * The likelihood takes segments as independent, but a narrow line carries over from one to the next. Returns the
     * degrees of freedom that it counts, over those that the unbroken frame has.
     */
    private double overcount(Shape shape, double noise) {
        double sigma = shape.sigmaBins();
        double height = shape.power() / (noise * sigma * Math.sqrt(2 * Math.PI));
        double unbroken = 0;
        for (int step = -40; step <= 40; step++) {
            double ratio = height * Math.exp(-step * step / 50.0);
            unbroken += sigma / 5 * Math.pow(ratio / (1 + ratio), 2);
        }
        double counted = new CovarianceModel(band, List.of(shape), range).powerInformation() / band.averages();
        return counted > unbroken ? counted / (unbroken + (counted - unbroken) / band.averages()) : 1;
    }

    /** A tone that presses against the end of the range stands for something beyond it. */
    private List<FoundLine> inRange(Tones tones) {
        List<FoundLine> lines = new ArrayList<>(lines(tones));
        lines.removeIf(line -> refine && !(range.holds(line.bin() - 0.01) && range.holds(line.bin() + 0.01)));
        return lines;
    }

    /**
     * Averages the two readings of a weak line whose width is hinted at but not shown. The tallest speckle of a band
     * passes for a tone, and a tone's errors would then be far too small.
     */
    private static FoundLine hedged(FoundLine tone, FoundLine wide, double widthNats) {
        double odds = Math.expm1(widthNats) / TONE_ODDS;
        double share = odds / (1 + odds);
        double binShift = wide.bin() - tone.bin();
        double toneVariance = tone.binSigma() * tone.binSigma();
        double wideVariance = wide.binSigma() * wide.binSigma();
        double powerShift = wide.power() - tone.power();
        return tone.at(
                        tone.bin() + share * binShift,
                        Math.sqrt((1 - share) * (toneVariance + share * binShift * binShift) + share * wideVariance))
                // The band's own error is mostly its flicker, which says nothing about the power in this frame.
                .withPower(
                        tone.power() + share * powerShift,
                        Math.hypot(tone.powerSigma(), Math.sqrt(share * (1 - share)) * powerShift));
    }

    private List<FoundLine> lines(Tones tones) {
        List<FoundLine> refined = tones.lines(floorVariance, bandwidthBins);
        if (refine) {
            return refined;
        }
        int count = refined.size();
        BinRange central = HarmonicRetrieval.centralBand(
                band, refined.get(0).bin(), refined.get(count - 1).bin(), count);
        double[] published = HarmonicRetrieval.positions(band, central, count);
        List<FoundLine> lines = new ArrayList<>(refined);
        for (int j = 0; j < published.length; j++) {
            FoundLine best = refined.get(j);
            // The method has no errors of its own. Its distance from an efficient estimate adds to that one's error.
            lines.set(j, best.at(published[j], Math.hypot(best.binSigma(), published[j] - best.bin())));
        }
        return lines;
    }
}
