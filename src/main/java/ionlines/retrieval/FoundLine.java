package ionlines.retrieval;

/**
 * A line, in the units of its spectrum. Errors are one standard deviation.
 *
 * @param bin position of the centroid
 * @param fwhmBins the line's own width; zero if it is not resolved
 * @param peak the height that the line adds to the windowed periodogram
 * @param tone true if it comes from harmonic retrieval, false if from a shape fit
 */
public record FoundLine(
        double bin, double binSigma, double fwhmBins, double power, double powerSigma, double peak, boolean tone) {}
