package ionlines.retrieval;

import java.util.List;

/**
 * What to look for in a frame. Positions are in bins of the whole spectrum.
 *
 * @param usable the bins that show noise and lines as they are; eight or more
 * @param bands where lines are wanted, inside {@code usable} and disjoint
 * @param falseAlarms how many lines noise alone may give per frame, on average
 * @param linesPerBand zero to find the count
 * @param refine false for the frequencies of harmonic retrieval as published
 * @param resonanceBins full width of the narrowest hump that the noise floor may have
 * @param excluded bins that give no lines and do not shape the floor
 * @param blurBins the rms width by which all lines are known to be smeared; zero for a frame as it was recorded
 */
public record LineSearch(
        BinRange usable,
        List<BinRange> bands,
        double falseAlarms,
        int linesPerBand,
        boolean refine,
        double resonanceBins,
        List<BinRange> excluded,
        double blurBins) {
    private static final int MIN_BINS = 8;

    /** Throws IllegalArgumentException for values that no search can have. */
    public LineSearch {
        bands = List.copyOf(bands);
        excluded = List.copyOf(excluded);
        if (usable.from() < 0 || usable.count() < MIN_BINS) {
            throw new IllegalArgumentException(
                    "usable is " + usable + ", and must hold " + MIN_BINS + " bins or more from 0 on");
        }
        if (bands.stream().anyMatch(band -> band.count() < 0 || !usable.holds(band))) {
            throw new IllegalArgumentException("the bands " + bands + " must lie inside " + usable);
        }
        if (!(falseAlarms > 0) || linesPerBand < 0 || !(resonanceBins > 0)) {
            throw new IllegalArgumentException(
                    "falseAlarms and resonanceBins must be positive and linesPerBand zero or more, not " + falseAlarms
                            + ", " + resonanceBins + " and " + linesPerBand);
        }
    }

    /** Makes a search in a frame as it was recorded. */
    public LineSearch(
            BinRange usable,
            List<BinRange> bands,
            double falseAlarms,
            int linesPerBand,
            boolean refine,
            double resonanceBins,
            List<BinRange> excluded) {
        this(usable, bands, falseAlarms, linesPerBand, refine, resonanceBins, excluded, 0);
    }

    /** Makes a search that excludes nothing. */
    public LineSearch(
            BinRange usable,
            List<BinRange> bands,
            double falseAlarms,
            int linesPerBand,
            boolean refine,
            double resonanceBins) {
        this(usable, bands, falseAlarms, linesPerBand, refine, resonanceBins, List.of());
    }

    /** Returns the same search in a frame whose lines are smeared by this rms width. */
    public LineSearch blurred(double bins) {
        return new LineSearch(usable, bands, falseAlarms, linesPerBand, refine, resonanceBins, excluded, bins);
    }

    boolean excludes(double position) {
        return excluded.stream().anyMatch(range -> range.holds(position));
    }

    /** Tells whether a line at this position is wanted. */
    public boolean reports(double position) {
        return bands.stream().anyMatch(band -> band.holds(position)) && !excludes(position);
    }

    /** Tells whether a line within these bins could be reported. */
    boolean wants(BinRange bins) {
        return bands.stream().anyMatch(band -> band.within(bins).count() > 0)
                && excluded.stream().noneMatch(range -> range.within(bins).equals(bins));
    }

    /**
     * Returns the likelihood gain that makes a line. By Rice's formula, tones in noise gain t nats 0.41·exp(-t) times
     * per bin. They may use 0.6 of the false alarms, which leaves the rest to wider lines.
     */
    double thresholdNats() {
        int bins = bands.stream().mapToInt(BinRange::count).sum();
        return Math.max(4, Math.log(0.41 * (bins + 2) / (0.6 * falseAlarms)));
    }
}
