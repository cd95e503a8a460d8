package ionlines.retrieval;

import java.util.ArrayList;
import java.util.List;

/** Reads the narrow lines of one band from its unwindowed bins: as tones, or as lines that have a width of their own. */
final class NarrowBand {
    /** More tones than this under one peak are a band of noise. */
    private static final int TONES_PER_PEAK = 7;
    /** No real line has exactly the model's shape. Extra tones must gain more than this misfit, per segment. */
    private static final double SHAPE_SLACK_NATS = 0.2;

    /** How much likelier a tone is held to be, before the data, than a line of the width that fits best. */
    private static final double TONE_ODDS = 1.5;

    private final BandBins band;
    private final BinRange range;
    private final double floorVariance;
    private final double bandwidthBins;
    private final boolean refine;

    /** Lines lie within {@code range}; without {@code refine}, tones get the published method's frequencies. */
    NarrowBand(BandBins band, BinRange range, double floorVariance, double bandwidthBins, boolean refine) {
        this.band = band;
        this.range = range;
        this.floorVariance = floorVariance;
        this.bandwidthBins = bandwidthBins;
        this.refine = refine;
    }

    /** Returns so many tones, significant or not, as far as the bins allow. */
    List<FoundLine> exactly(int count) {
        int most = Math.min(HarmonicRetrieval.maxCount(band.bins().count()), 2 * range.count());
        return lines(new Tones(band, range, new ToneSearch(band, range).exactly(Math.min(count, most))));
    }

    /**
     * Returns the significant lines.
     *
     * @param peaks the lines that the periodogram suggests
     */
    List<FoundLine> significant(List<List<Component>> peaks, ComponentGroups groups, double thresholdNats) {
        int most = Math.min(HarmonicRetrieval.maxCount(band.bins().count()), peaks.size() + TONES_PER_PEAK);
        double[] positions = new ToneSearch(band, range).significant(most, thresholdNats, floorVariance);
        if (positions.length == 0) {
            NoiseBands bands = NoiseBands.fit(band, range, peaks);
            // The floor's own error weakens the evidence of a line that is several bins wide.
            double doubt = Math.min(10, floorVariance * band.averages() * range.count());
            return bands.gain() / (1 + doubt) > thresholdNats * peaks.size()
                    ? bands.lines(groups, floorVariance)
                    : List.of();
        }
        Tones tones = new Tones(band, range, positions);
        double steadiness = tones.steadinessGain();
        int extra = Math.max(0, positions.length - peaks.size());
        double coherentGain = tones.coherentGain();
        double toneCredit = steadiness
                - extra * SHAPE_SLACK_NATS * band.averages()
                - thresholdNats * (positions.length - peaks.size());
        // Steady tones can be so far ahead that no band of noise could catch up, and none need be fitted.
        if (coherentGain + toneCredit > band.highestGain()) {
            return inRange(tones);
        }
        NoiseBands bands = NoiseBands.fit(band, range, peaks);
        double bandScore = bands.gain() - thresholdNats * peaks.size();
        double toneScore = Math.max(CovarianceModel.gain(band, tones.components()), coherentGain)
                + steadiness
                - thresholdNats * positions.length
                - extra * Math.min(SHAPE_SLACK_NATS * band.averages(), 0.01 * bands.gain());
        double widthNats = bandScore - toneScore;
        // In doubt, one line is a tone; but several tones that flicker like noise are one line.
        double neededNats = extra > 0 && steadiness < 1 ? 1 : ShapeSearch.PARAMETER_NATS;
        if (bands.resolvedCount() > 0 && widthNats > neededNats * bands.resolvedCount()) {
            return bands.lines(groups, floorVariance);
        }
        List<FoundLine> lines = inRange(tones);
        return refine && lines.size() == 1 && peaks.size() == 1 && widthNats > 0
                ? List.of(
                        hedged(lines.get(0), bands.lines(groups, floorVariance).get(0), widthNats))
                : lines;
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
        return new FoundLine(
                tone.bin() + share * binShift,
                Math.sqrt((1 - share) * (toneVariance + share * binShift * binShift) + share * wideVariance),
                0,
                tone.power() + share * powerShift,
                // The band's own error is mostly its flicker, which says nothing about the power in this frame.
                Math.hypot(tone.powerSigma(), Math.sqrt(share * (1 - share)) * powerShift),
                tone.peak(),
                true);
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
            double sigma = Math.hypot(best.binSigma(), published[j] - best.bin());
            lines.set(j, new FoundLine(published[j], sigma, 0, best.power(), best.powerSigma(), best.peak(), true));
        }
        return lines;
    }
}
