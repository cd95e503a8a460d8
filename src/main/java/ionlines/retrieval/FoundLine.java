package ionlines.retrieval;

import ionlines.model.LineFlag;
import java.util.EnumSet;
import java.util.OptionalDouble;
import java.util.Set;

/**
 * A line, in the units of its spectrum. Errors are one standard deviation.
 *
 * @param bin position of the centroid
 * @param fwhmBins the line's own width; zero if it is not resolved
 * @param peak the height that the line adds to the windowed periodogram
 * @param tone true if it was read as a tone from the unwindowed bins, false if it was fitted as a band of noise
 * @param peakBin where the line is highest, if it is skewed
 */
public record FoundLine(
        double bin,
        double binSigma,
        double fwhmBins,
        double power,
        double powerSigma,
        double peak,
        boolean tone,
        OptionalDouble peakBin,
        Set<LineFlag> flags) {
    public FoundLine {
        flags = Set.copyOf(flags);
    }

    /** Makes a symmetric line without flags. */
    public FoundLine(
            double bin, double binSigma, double fwhmBins, double power, double powerSigma, double peak, boolean tone) {
        this(bin, binSigma, fwhmBins, power, powerSigma, peak, tone, OptionalDouble.empty(), Set.of());
    }

    public FoundLine at(double newBin, double newSigma) {
        return new FoundLine(newBin, newSigma, fwhmBins, power, powerSigma, peak, tone, peakBin, flags);
    }

    public FoundLine shifted(int bins) {
        OptionalDouble peakThere = peakBin.stream().map(at -> at + bins).findAny();
        return new FoundLine(bin + bins, binSigma, fwhmBins, power, powerSigma, peak, tone, peakThere, flags);
    }

    public FoundLine withPower(double newPower, double newSigma) {
        return new FoundLine(bin, binSigma, fwhmBins, newPower, newSigma, peak, tone, peakBin, flags);
    }

    /** Tells whether its area is smaller than its error, or its place less sure than its width and a bin. */
    public boolean isVague() {
        return power < powerSigma || binSigma > fwhmBins + 1;
    }

    public FoundLine flaggedIf(boolean applies, LineFlag flag) {
        Set<LineFlag> more = EnumSet.of(flag);
        more.addAll(flags);
        return applies ? new FoundLine(bin, binSigma, fwhmBins, power, powerSigma, peak, tone, peakBin, more) : this;
    }
}
