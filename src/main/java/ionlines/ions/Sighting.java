package ionlines.ions;

import ionlines.model.Line;

/**
 * One line of one list that is probably a known ion's.
 *
 * @param y in that list's coordinates, which are zero at its reference line
 * @param residual y less that list's calibration, which takes out the drift well enough to find bad lines
 * @param residualVariance with the calibration's
 * @param flagVariance the part of {@code variance} that the line's flags stand for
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
        int flags,
        boolean named) {

    static Sighting of(int list, Match match, Names names) {
        Line line = names.lines().line(match.line());
        RingLines.Hit hit = match.hit();
        Calibration.Value due = names.calibration().at(match.place().x());
        return new Sighting(
                list,
                hit.harmonic(),
                hit.y(),
                hit.variance(),
                hit.y() - due.y(),
                hit.variance() + due.variance(),
                hit.variance()
                        * Math.pow(RingLines.flagSigma(line) / names.lines().sigma(match.line()), 2),
                line.flags().stream().mapToInt(flag -> flag.bit()).sum(),
                names.isNamed(match.line()));
    }
}
