package ionlines.peaks;

import ionlines.baseline.Smoother;
import ionlines.baseline.Smoothing;
import ionlines.linalg.Matrices;
import ionlines.peaks.Noise.Law;
import ionlines.retrieval.BinRange;
import java.util.Arrays;
import java.util.List;

/**
 * One step of Fisher scoring for a floor that is a smooth curve through cells, on the scale where the noise is even.
 *
 * @param values by cell, in units of the noise's typical level, as are their errors
 */
record SmoothFloor(double[] values, Smoother smoother, double[] variances, int points) {
    /** The narrowest hump that the floor follows everywhere, as a share of the spectrum. */
    static final double HUMP_SHARE = 1.0 / 16;

    /** A floor that bulges under the lines gives that up as their wings, if it gains this much. */
    private static final double WING_NATS = 3;

    /** A wide bulge is likelier the floor's own: the penalty grows by the square of the lines' width over this share. */
    private static final double WING_SHARE = 1.0 / 64;

    /** No line can explain a point that lies so many standard deviations under the floor, so it always counts. */
    private static final double UNDER_SIGMAS = 5;

    /** A wide line spans many bends of the floor. With fewer curves, it would take further terms to follow them. */
    private static final int MAX_ERROR_CURVES = 16;

    /**
     * Fits what the floor adds to a base, which is on the even scale.
     *
     * @param level the floor as it stands
     * @param wings whether the lines may have more wings than they were given
     */
    static SmoothFloor fit(
            double[] y, double[] base, double[] level, double[] lines, double[] weights, Noise noise, boolean wings) {
        Law law = noise.law();
        int n = y.length;
        double unit = noise.evenLevel();
        // Enough in each cell for its mean to be nearly Gaussian.
        double counts = (law == Law.COUNTING ? Matrices.sum(level, 0, n) : n) / (noise.typical() * noise.sharing());
        double most = law == Law.ADDITIVE ? n : counts / Baselines.CELL_COUNTS;
        int cells = (int) Math.max(4, Math.min(Math.min(Baselines.MAX_CELLS, n / 2), most));
        double[] own = new double[n];
        Arrays.setAll(own, k -> (law.even(level[k]) - base[k]) / unit);
        double[] now = new double[cells];
        for (int c = 0, from = 0, to; c < cells; c++, from = to) {
            to = NoiseSize.start(c + 1, cells, n);
            now[c] = Matrices.sum(own, from, to) / Math.max(1, to - from);
        }
        double[] values = now.clone();
        double[] information = new double[cells];
        for (int c = 0, k = 0; c < cells; c++) {
            double sum = 0;
            for (int to = NoiseSize.start(c + 1, cells, n); k < to; k++) {
                double mean = level[k] + lines[k];
                double slope = unit * Math.sqrt(law.growth(level[k]));
                boolean under = level[k] - y[k] > UNDER_SIGMAS * Math.sqrt(noise.variance(k, level[k]));
                double trust = noise.blank()[k] ? 0 : under ? 1 : weights[k];
                double weight = trust * slope * slope / (noise.variance(k, mean) * noise.sharing());
                information[c] += weight;
                sum += weight * ((y[k] - (under ? level[k] : mean)) / slope + own[k] - at(now, k, n));
            }
            // A step of the logarithm overshoots where the values are far too high.
            double longest = law == Law.MULTIPLICATIVE ? 2 / unit : Double.POSITIVE_INFINITY;
            values[c] += information[c] > 0 ? Math.min(longest, sum / information[c]) : 0;
        }
        Smoothing smoothing = new Smoothing(information, HUMP_SHARE * cells);
        if (wings) {
            removeWings(values, smoothing, level, lines, noise);
        }
        Smoother smoother = smoothing.bent(values);
        return new SmoothFloor(smoother.smooth(values), smoother, smoother.variance(), n);
    }

    /** Tries the cells for the wings of Lorentzians that have the heights and the curvatures of the lines' tops. */
    private static void removeWings(double[] values, Smoothing smoothing, double[] level, double[] lines, Noise noise) {
        int cells = values.length;
        double widest = 0;
        double[] wings = new double[cells];
        for (int k = 1; k + 1 < lines.length; k++) {
            boolean top = lines[k] > lines[k - 1] && lines[k] >= lines[k + 1];
            if (top && lines[k] * lines[k] > noise.variance(k, level[k])) {
                double squaredWidth = 2 * lines[k] / (2 * lines[k] - lines[k - 1] - lines[k + 1]);
                widest = Math.max(widest, 2 * Math.sqrt(squaredWidth));
                for (int c = 0; c < cells; c++) {
                    double distance = (c + 0.5) * lines.length / cells - 0.5 - k;
                    wings[c] += lines[k] / (1 + distance * distance / squaredWidth);
                }
            }
        }
        for (int c = 0; c < cells; c++) {
            wings[c] /=
                    noise.evenLevel() * Math.sqrt(noise.law().growth(level[NoiseSize.start(c, cells, level.length)]));
        }
        double penalty = WING_NATS + Math.pow(widest / (WING_SHARE * lines.length), 2);
        Matrices.addScaled(values, -smoothing.amplitude(values, wings, penalty), wings);
    }

    /** Interpolates between the cells. */
    double at(double[] perCell, int point) {
        return at(perCell, point, points);
    }

    private static double at(double[] perCell, int point, int points) {
        double place = (point + 0.5) * perCell.length / points - 0.5;
        int left = Math.max(0, Math.min(perCell.length - 2, (int) place));
        return perCell[left] + (place - left) * (perCell[left + 1] - perCell[left]);
    }

    int cell(int point) {
        return (int) ((long) point * values.length / points);
    }

    List<double[]> errorCurves(int first, int count, double leastVariance) {
        BinRange cells = new BinRange(cell(first), cell(first + count - 1) + 1);
        return smoother.errorCurves(new double[0][], variances, cells, leastVariance, MAX_ERROR_CURVES);
    }
}
