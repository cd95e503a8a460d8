package ionlines.peaks;

import ionlines.dsp.Widths;
import ionlines.linalg.Cholesky;
import ionlines.linalg.Matrices;
import java.util.List;

/** A peak of a ready-made spectrum, in points and in the units of the values. Errors are one standard deviation. */
public record Peak(double centre, double centreSigma, double fwhm, double area, double areaSigma, double height) {
    private static final double REACH_SIGMAS = 7;
    /** A peak that shows in one point alone may lie anywhere in it. */
    private static final double POINT_SIGMA = Math.sqrt(1.0 / 12);

    private static final double ROOT_TWO_PI = Math.sqrt(2 * Math.PI);

    /** Sums up the Gaussians whose heights stand at these places in the parameters. */
    static Peak of(double[] parameters, List<Integer> members, Cholesky information, int firstPoint) {
        // Sums over the points, not integrals: the data fix those even for a peak narrower than a point.
        double area = 0;
        double moment = 0;
        double[] areaSlope = new double[parameters.length];
        double[] centreSlope = new double[parameters.length];
        for (int p : members) {
            double reach = 1 + REACH_SIGMAS * parameters[p + 2];
            for (long i = Math.round(parameters[p + 1] - reach); (double) i <= parameters[p + 1] + reach; i++) {
                double[] slopes = Gaussians.slopes(parameters, p, (double) i);
                area += parameters[p] * slopes[0];
                moment += parameters[p] * slopes[0] * (double) i;
                for (int k = 0; k < 3; k++) {
                    areaSlope[p + k] += slopes[k];
                    centreSlope[p + k] += slopes[k] * (double) i;
                }
            }
        }
        double centre = moment / area;
        Matrices.addScaled(centreSlope, -centre, areaSlope);
        double height = members.stream()
                        .mapToDouble(p -> Gaussians.at(parameters, parameters[p + 1]))
                        .max()
                        .orElseThrow()
                - parameters[0];
        double fwhm = Widths.FWHM_PER_SIGMA
                * (members.size() == 1 ? parameters[members.get(0) + 2] : area / height / ROOT_TWO_PI);
        return new Peak(
                firstPoint + centre,
                Math.hypot(
                        Math.sqrt(Matrices.dot(centreSlope, information.solve(centreSlope))) / area,
                        fwhm < 1 ? POINT_SIGMA : 0),
                fwhm,
                area,
                Math.sqrt(Matrices.dot(areaSlope, information.solve(areaSlope))),
                height);
    }
}
