package ionlines.retrieval;

import ionlines.dsp.Widths;
import ionlines.linalg.Medians;
import ionlines.model.LineFlag;
import java.util.ArrayList;
import java.util.List;

/**
 * Flags lines that are wider than their neighbours allow, since ions of one ring with nearly one frequency have one width.
 * Also flags those that lie under a flagged line, for they are only what its doubtful fit has left over.
 */
final class Blends {
    private static final int NEIGHBOURS = 8;
    /** Fewer do not tell how much widths differ by nature. */
    private static final int MIN_NEIGHBOURS = 4;

    private static final double SIGMAS = 4;
    /** Two equal lines a standard deviation apart are this much wider, and their centroid is still near to both. */
    private static final double LEAST_LOG_RATIO = Math.log(1.12);

    private Blends() {}

    /** Takes and returns lines by rising frequency. */
    static List<FoundLine> flagged(List<FoundLine> lines) {
        List<FoundLine> resolved =
                lines.stream().filter(line -> line.fwhmBins() > 0).toList();
        List<FoundLine> result = new ArrayList<>();
        int at = 0;
        for (FoundLine line : lines) {
            result.add(line.flaggedIf(line.fwhmBins() > 0 && isTooWide(resolved, at++), LineFlag.BLEND));
        }
        List<FoundLine> doubtful =
                result.stream().filter(line -> !line.flags().isEmpty()).toList();
        result.replaceAll(line ->
                line.flaggedIf(doubtful.stream().anyMatch(other -> liesUnder(line, other)), LineFlag.BLEND));
        return result;
    }

    /** The other line is taken for a Gaussian of its area and of its height under the window. */
    private static boolean liesUnder(FoundLine line, FoundLine other) {
        double distance = (line.bin() - other.bin()) * other.peak() / other.power();
        return other.peak() > line.peak() && Math.PI * distance * distance < Math.log(other.peak() / line.peak());
    }

    private static boolean isTooWide(List<FoundLine> lines, int index) {
        int count = Math.min(NEIGHBOURS, lines.size() - 1);
        if (count < MIN_NEIGHBOURS) {
            return false;
        }
        int first = Math.max(0, Math.min(lines.size() - 1 - count, index - count / 2));
        double[] logs = new double[count];
        for (int i = 0; i < count; i++) {
            logs[i] = Math.log(
                    lines.get(first + i < index ? first + i : first + i + 1).fwhmBins());
        }
        // One neighbour may be a blend itself, so the widest is passed over.
        double highest = Medians.ranked(logs, count, count - 2);
        double spread = highest - Medians.ranked(logs, count, 0);
        FoundLine own = lines.get(index);
        // A Gaussian's width is known as well as its centre is.
        double error = own.binSigma() / own.fwhmBins() * Widths.FWHM_PER_SIGMA;
        double excess = Math.log(own.fwhmBins()) - highest;
        return excess > Math.max(LEAST_LOG_RATIO, Math.hypot(SIGMAS * error, 2 * spread));
    }
}
