package ionlines.retrieval;

import java.util.List;

/**
 * What to look for in a frame. Positions are in bins of the whole spectrum.
 *
 * @param usable the bins that show noise and lines as they are, without a filter's skirts; eight or more
 * @param bands where lines are wanted, inside {@code usable} and disjoint
 * @param falseAlarms how many lines noise alone may give per frame, on average
 * @param linesPerBand zero to find the count
 * @param refine false for the frequencies of harmonic retrieval as published
 * @param resonanceBins full width of the narrowest hump that the noise floor may have
 */
public record LineSearch(
        BinRange usable,
        List<BinRange> bands,
        double falseAlarms,
        int linesPerBand,
        boolean refine,
        double resonanceBins) {

    /** Returns the likelihood gain that makes a line. Tones may use a little over half of the false alarms. */
    double thresholdNats() {
        int bins = bands.stream().mapToInt(BinRange::count).sum();
        return Math.max(4, Math.log(0.41 * (bins + 2) / (0.6 * falseAlarms)));
    }
}
