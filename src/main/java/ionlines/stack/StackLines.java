package ionlines.stack;

import ionlines.baseline.Floor;
import ionlines.dsp.BinNoise;
import ionlines.dsp.Periodogram;
import ionlines.fit.Curve;
import ionlines.fit.Term;
import ionlines.fit.WindowResponse;
import ionlines.retrieval.BinRange;
import ionlines.retrieval.LineFinder;
import ionlines.retrieval.LineSearch;
import ionlines.retrieval.PeriodogramLines;
import java.util.Arrays;

/** Lines as a stack's window shows them. Not thread-safe. */
final class StackLines {
    private final WindowResponse response = new WindowResponse(StackGrid.WINDOW);

    /** Finds the lines in the positive mean power of so many overlapping segments. */
    PeriodogramLines find(double[] power, double segments, LineSearch search, Floor.Maker floors) {
        int averages = (int) Math.max(1, Math.round(segments * StackGrid.INDEPENDENT_SHARE));
        return PeriodogramLines.ofAverage(power, search, new BinNoise(StackGrid.WINDOW, averages), response, floors);
    }

    /** Does the same for a frame, whose segments do not overlap. */
    LineFinder.Result find(Periodogram frame, LineSearch search, Floor.Maker floors) {
        PeriodogramLines found =
                find(Stack.positive(frame.power()), frame.averages() / StackGrid.INDEPENDENT_SHARE, search, floors);
        return new LineFinder.Result(
                found.lines(), found.floor().level(), found.fit().crowded(), found.misfit());
    }

    /** Returns what a line adds to those of the bins where that is more than {@code least}. */
    Curve values(Term line, BinRange bins, double least) {
        return response.curves(line.mixture(), bins, least)[0];
    }

    /** Returns its derivatives by its parameters, over all of the bins. The first is the line itself. */
    double[][] slopes(Term line, BinRange bins, double least) {
        return Arrays.stream(response.curves(line.withSlopes(), bins, least))
                .map(curve -> curve.over(bins).values())
                .toArray(double[][]::new);
    }

    /** Returns the standard deviation that a line has in the spectrum, with the window's. */
    double seenBins(Term line) {
        return Math.sqrt(line.widthBins() * line.widthBins() + response.variance());
    }
}
