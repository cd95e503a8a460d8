package ionlines.peaks;

import ionlines.linalg.Cholesky;
import ionlines.linalg.Matrices;
import java.util.List;

/** A peak of a ready-made spectrum, in points and in the units of the values. Errors are one standard deviation. */
public record Peak(double centre, double centreSigma, double fwhm, double area, double areaSigma, double height) {
    private static final double ROOT_TWO_PI = Math.sqrt(2 * Math.PI);
    private static final double FWHM_PER_SIGMA = Math.sqrt(8 * Math.log(2));

    /** Sums up the Gaussians whose heights stand at these places in the parameters. */
    static Peak of(double[] parameters, List<Integer> members, Cholesky information, int firstPoint) {
        double area = 0;
        double moment = 0;
        for (int p : members) {
            area += ROOT_TWO_PI * parameters[p] * parameters[p + 2];
            moment += ROOT_TWO_PI * parameters[p] * parameters[p + 2] * parameters[p + 1];
        }
        double centre = moment / area;
        double[] areaSlope = new double[parameters.length];
        double[] centreSlope = new double[parameters.length];
        for (int p : members) {
            areaSlope[p] = ROOT_TWO_PI * parameters[p + 2];
            areaSlope[p + 2] = ROOT_TWO_PI * parameters[p];
            centreSlope[p] = areaSlope[p] * (parameters[p + 1] - centre) / area;
            centreSlope[p + 1] = areaSlope[p] * parameters[p] / area;
            centreSlope[p + 2] = areaSlope[p + 2] * (parameters[p + 1] - centre) / area;
        }
        double height = members.stream()
                        .mapToDouble(p -> Gaussians.at(parameters, parameters[p + 1]))
                        .max()
                        .orElseThrow()
                - parameters[0];
        double fwhm =
                FWHM_PER_SIGMA * (members.size() == 1 ? parameters[members.get(0) + 2] : area / height / ROOT_TWO_PI);
        return new Peak(
                firstPoint + centre,
                Math.sqrt(Matrices.dot(centreSlope, information.solve(centreSlope))),
                fwhm,
                area,
                Math.sqrt(Matrices.dot(areaSlope, information.solve(areaSlope))),
                height);
    }
}
