package ionlines.masses;

import ionlines.ions.Calibration;
import ionlines.ions.Match;
import ionlines.ions.Names;
import ionlines.ions.RingLines;
import ionlines.model.Line;
import ionlines.model.LineFlag;

/**
 * One line of one list that is probably a known ion's.
 *
 * @param y in that list's coordinates, which are zero at an ion that all lists agree on
 * @param residual y less that list's calibration, which takes out the drift well enough to find bad lines
 * @param residualVariance with the calibration's
 * @param flagVariance the part of {@code variance} that the line's flags stand for
 * @param logWidth of the relative rms width; no number if the line has none that tells of one ion
 * @param flags the sum of their bits
 */
record Sighting(
        int list,
        long harmonic,
        double y,
        double variance,
        double residual,
        double residualVariance,
        double flagVariance,
        double logWidth,
        double logWidthVariance,
        int flags,
        boolean named) {

    static Sighting of(int list, Origin origin, Match match, Names names) {
        RingLines lines = names.lines();
        Line line = lines.line(match.line());
        RingLines.Hit hit = match.hit();
        Calibration.Value due = names.calibration().at(match.place().x());
        double y = origin.y(Math.log(line.frequencyHz()), hit.harmonic());
        return new Sighting(
                list,
                hit.harmonic(),
                y,
                Math.pow(origin.yPerStep(y) * lines.sigma(match.line()), 2),
                hit.y() - due.y(),
                hit.variance() + due.variance(),
                Math.pow(origin.yPerStep(y) * RingLines.flagSigma(line), 2),
                lines.logWidth(match.line()) - Math.log(RingLines.FWHM_PER_SIGMA),
                lines.logWidthVariance(match.line()),
                line.flags().stream().mapToInt(LineFlag::bit).sum(),
                names.isNamed(match.line()));
    }
}
