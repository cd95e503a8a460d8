package ionlines.retrieval.clusters;

import ionlines.dsp.Widths;
import ionlines.linalg.Matrices;
import ionlines.retrieval.BinRange;
import ionlines.retrieval.FoundLine;
import java.util.OptionalDouble;
import java.util.Set;

/** Turns a fitted shape into the figures of a line. */
public final class LineFigures {
    /** A shape is magnified until its core has this standard deviation, and the window's no longer matters. */
    private static final double MAGNIFIED_BINS = 8;
    /** But the whole line's stays under this, to bound the work. */
    private static final double MAX_MAGNIFIED_BINS = 250;

    private LineFigures() {}

    /** {@code first} is where the shape's parameters start in the covariance of the whole fit. */
    public static FoundLine of(Shape shape, double[][] covariance, int first, WindowResponse response) {
        return of(shape, covariance, first, response, near(shape, response));
    }

    /** Takes the line's {@code values} where they are at hand. */
    static FoundLine of(Shape shape, double[][] covariance, int first, WindowResponse response, Curve values) {
        double[] slopes = shape.centroidSlopes();
        double centroidVariance = 0;
        for (int p = 0; p < slopes.length; p++) {
            centroidVariance += slopes[p] * Matrices.dot(slopes, 0, covariance[first + p], first, slopes.length);
        }
        double powerVariance = Math.abs(covariance[first][first]);
        double widthVariance =
                shape.isGaussian() ? covariance[first + 2][first + 2] / Math.pow(shape.offsetWidth(), 2) : 0;
        // Errors are worked out from the estimates, so a line that came out weak or narrow by chance claims too much.
        // To first order, the mean square pull then grows with the relative variance of what the error is made from.
        // The caps are where the first order ends.
        double powerFactor = 1 + Math.min(0.35, 2 * powerVariance);
        double centroidFactor = 1 + Math.min(0.6, 3 * widthVariance);

        double fwhmBins = Widths.FWHM_PER_SIGMA * shape.sigmaBins();
        OptionalDouble peakBin = OptionalDouble.empty();
        if (!shape.isGaussian()) {
            double zoom = Math.min(
                    MAGNIFIED_BINS / Math.sqrt(shape.variance()), MAX_MAGNIFIED_BINS / (shape.sigmaBins() + 1e-3));
            Curve magnified = near(shape.placed(0, zoom), response);
            fwhmBins = (halfWay(magnified.values(), -1) - halfWay(magnified.values(), 1)) / zoom;
            double summit = shape.centre() + (magnified.from() + summit(magnified.values())) / zoom;
            peakBin = shape.profile().skewed() ? OptionalDouble.of(summit) : peakBin;
        }
        return new FoundLine(
                shape.centroid(),
                centroidFactor * Math.sqrt(Math.abs(centroidVariance)),
                fwhmBins,
                shape.power(),
                powerFactor * shape.power() * Math.sqrt(powerVariance),
                Matrices.max((values.values().length > 0 ? values : near(shape, response)).values()),
                false,
                peakBin,
                Set.of());
    }

    private static Curve near(Shape shape, WindowResponse response) {
        BinRange bins = BinRange.around(shape.centre(), shape.centre(), 3 + 4 * shape.sigmaBins());
        return response.values(shape, bins, 1e-6 * shape.power() / bins.count());
    }

    /** Returns where the values first reach half of their height, coming from the lower end or from the upper. */
    private static double halfWay(double[] values, int direction) {
        double half = Matrices.max(values) / 2;
        int k = direction > 0 ? 1 : values.length - 2;
        while (values[k] < half && k + direction > 0 && k + direction < values.length - 1) {
            k += direction;
        }
        double rise = values[k] - values[k - direction];
        return rise > 0 ? k - direction * Math.max(0, Math.min(1, (values[k] - half) / rise)) : k;
    }

    /** Returns the top of the parabola through the highest value and its neighbours. */
    private static double summit(double[] values) {
        int top = 1;
        for (int k = 1; k + 1 < values.length; k++) {
            top = values[k] > values[top] ? k : top;
        }
        double bend = values[top - 1] - 2 * values[top] + values[top + 1];
        return bend < 0 ? top + (values[top - 1] - values[top + 1]) / (2 * bend) : top;
    }
}
