package ionlines.fit;

import ionlines.dsp.Widths;
import java.util.List;

/**
 * The rough figures of a line, from which fits start. Lengths are in bins.
 *
 * @param summit where it is highest
 * @param coreSigma that of a Gaussian which falls as fast as the steeper flank does
 * @param kurtosis over that of a Gaussian
 * @param rough whether no more than the signs of skew and kurtosis are known
 */
public record Outline(
        double power,
        double centroid,
        double sigma,
        double summit,
        double coreSigma,
        double skew,
        double kurtosis,
        boolean rough) {
    /** A line of less skew is as good as symmetric. */
    static final double SLIGHT = 0.1;

    /** The moments leave out Gaussians that are this many times as wide as the tallest, for a Lorentzian has none. */
    private static final double WING_WIDTHS = 20;

    private static final int HALVINGS = 14;

    /** The summit of a profile, and the distances below and above it at which the profile has fallen to half. */
    record Top(double summit, double below, double above) {
        double fwhm() {
            return below + above;
        }
    }

    static Outline of(Mixture line) {
        double centroid = line.centroid();
        double core = line.variances()[tallest(line, 0.01)];
        double[] moments = new double[5];
        for (int j = 0; j < line.count(); j++) {
            double x = line.means()[j] - centroid;
            double v = line.variances()[j];
            double weight = v < WING_WIDTHS * WING_WIDTHS * (core + 0.1) ? line.power(j) : 0;
            moments[0] += weight;
            moments[2] += weight * (x * x + v);
            moments[3] += weight * x * (x * x + 3 * v);
            moments[4] += weight * (x * x * (x * x + 6 * v) + 3 * v * v);
        }
        double variance = moments[2] / moments[0] + 1e-6;
        double sigma = Math.sqrt(variance);
        Top top = top(line, 0.01);
        return new Outline(
                line.area(0),
                centroid,
                sigma,
                top.summit(),
                Math.min(sigma, 2 * Math.min(top.below(), top.above()) / Widths.FWHM_PER_SIGMA),
                moments[3] / moments[0] / (variance * sigma),
                moments[4] / moments[0] / (variance * variance) - 3,
                false);
    }

    /** Returns a line's standard deviation, or a like measure where its wings have no end. */
    static double widthOf(List<Term> line) {
        Term first = line.get(0);
        return line.size() == 1 && first.shape() != Tail.SHAPE
                ? first.widthBins()
                : of(Mixture.sum(line)).sigma();
    }

    /** Returns the outline that a Gaussian would have with a moderate skew and kurtosis of the given signs. */
    Outline leaning(double skewSign, double kurtosisSign) {
        return new Outline(
                power,
                centroid,
                sigma,
                centroid - 0.4 * skewSign * sigma,
                0.65 * sigma,
                0.7 * skewSign,
                kurtosisSign,
                true);
    }

    private static int tallest(Mixture line, double blur) {
        int tallest = 0;
        double most = 0;
        for (int j = 0; j < line.count(); j++) {
            double height = line.power(j) * line.power(j) / (line.variances()[j] + blur);
            tallest = height > most ? j : tallest;
            most = Math.max(most, height);
        }
        return tallest;
    }

    /** Finds the top of a line that is blurred by a variance above zero. */
    static Top top(Mixture line, double blur) {
        int tallest = tallest(line, blur);
        double scale = Math.sqrt(line.variances()[tallest] + blur);
        double summit = line.means()[tallest];
        if (line.count() == 1) {
            return new Top(summit, scale * Widths.FWHM_PER_SIGMA / 2, scale * Widths.FWHM_PER_SIGMA / 2);
        }
        double height = line.density(summit, blur);
        double step = scale;
        for (int i = 0; i < 2 * HALVINGS; i++) {
            double left = line.density(summit - step, blur);
            double right = line.density(summit + step, blur);
            if (Math.max(left, right) > height) {
                summit += right > left ? step : -step;
                height = Math.max(left, right);
            } else {
                step /= 2;
            }
        }
        return new Top(summit, halfWay(line, blur, summit, height, -scale), halfWay(line, blur, summit, height, scale));
    }

    /** Comes from outside, so that a valley between two humps is not taken for the flank. */
    private static double halfWay(Mixture line, double blur, double summit, double height, double scale) {
        double inside = 0;
        for (double mean : line.means()) {
            if ((mean - summit) / scale > inside && line.density(mean, blur) > height / 2) {
                inside = (mean - summit) / scale;
            }
        }
        double step = 1;
        for (int i = 0; i < HALVINGS && line.density(summit + (inside + step) * scale, blur) > height / 2; i++) {
            step *= 2;
        }
        for (int i = 0; i < HALVINGS; i++) {
            step /= 2;
            inside += line.density(summit + (inside + step) * scale, blur) > height / 2 ? step : 0;
        }
        return Math.abs((inside + step / 2) * scale);
    }
}
