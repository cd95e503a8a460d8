package ionlines.stack;

import ionlines.model.Identity;
import ionlines.model.Line;
import ionlines.model.LineList;
import java.util.OptionalDouble;

/**
 * Gives each line of a stack its decay at rest, which is faster than in the laboratory by the Lorentz factor.
 *
 * @param gamma the factor of all ions, if it is given
 * @param circumferenceM with which a line's revolution frequency gives its own
 */
public record RestFrame(OptionalDouble gamma, OptionalDouble circumferenceM) {
    private static final double LIGHT_M_PER_S = 299_792_458;

    public LineList applied(LineList list) {
        return list.with(list.lines().stream().map(this::applied).toList(), list.events());
    }

    private Line applied(Line line) {
        double factor = gamma.orElseGet(() -> ownGamma(line));
        Line withRate = scaled(line, Line.Extra.DECAY_PER_S, Line.Extra.REST_DECAY_PER_S, factor);
        return scaled(withRate, Line.Extra.HALF_LIFE_S, Line.Extra.REST_HALF_LIFE_S, 1 / factor);
    }

    private static Line scaled(Line line, Line.Extra from, Line.Extra to, double factor) {
        Line.Measured given = line.extras().get(from);
        return given == null || !(factor > 0 && Double.isFinite(factor))
                ? line
                : line.with(to, new Line.Measured(factor * given.value(), factor * given.sigma()));
    }

    /** Returns no number if the harmonic or the circumference is not known. */
    private double ownGamma(Line line) {
        double harmonic = line.identity().map(Identity::harmonic).orElse(0L).doubleValue();
        double beta = line.frequencyHz() / harmonic * circumferenceM.orElse(Double.NaN) / LIGHT_M_PER_S;
        return 1 / Math.sqrt(1 - beta * beta);
    }
}
