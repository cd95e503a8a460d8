package ionlines.decay;

import ionlines.decay.Shape.Feature;
import java.util.List;

/**
 * What lines and their features must gain to be believed. Of two fits, the one with the lower sum of cost and price is
 * the better.
 *
 * @param lineNats the threshold of detection
 * @param decayNats zero where lines are taken to decay
 */
record Prices(double lineNats, double decayNats) {
    /** 3 standard deviations, and only one sign counts. */
    static final double DECAY_NATS = 4.5;

    /** In a trap that is known to hold single ions, a decay is less likely than a loss. */
    private static final double UNEXPECTED_DECAY_NATS = 20;

    /** 4.2 standard deviations, since a false drift would move the frequency by fifteen of its errors. */
    static final double DRIFT_NATS = 9;

    /** Single ions all drift, so a small drift is cheap. A far one could have gone to more places. */
    private static final double ION_DRIFT_NATS = 5;

    /** 3.7 standard deviations, and only one sign counts. */
    private static final double DEPHASING_NATS = 7;

    /** An end or a jump is looked for in about twenty independent places. */
    private static final double EVENT_NATS = 10;

    /** Where a model falls short of real data, the shortfall counts as noise, up to this factor. */
    private static final double MAX_MISFIT = 3;

    double of(List<Shape> shapes) {
        double nats = 0;
        for (Shape shape : shapes) {
            nats += of(shape);
        }
        return nats;
    }

    double of(Shape shape) {
        double nats = lineNats
                + (shape.damped() ? decayNats : 0)
                + (shape.has(Feature.DRIFT) ? driftNats(shape) : 0)
                + DRIFT_NATS * shape.path().bends().size()
                + (shape.has(Feature.DEPHASING) ? DEPHASING_NATS : 0)
                + (shape.has(Feature.END) ? EVENT_NATS : 0);
        for (Path.Jump jump : shape.path().jumps()) {
            // The further a jump goes, the more places it could have gone to.
            nats += EVENT_NATS + Math.log1p(Math.abs(jump.bins()));
        }
        return nats;
    }

    private double driftNats(Shape shape) {
        return decayNats == 0 || shape.damped() ? DRIFT_NATS : ION_DRIFT_NATS + Math.log1p(Math.abs(shape.drift()));
    }

    /** Returns what is saved without a feature that the shape has. */
    double of(Shape shape, Feature feature) {
        return of(shape) - of(shape.without(feature));
    }

    /** Returns the prices for single ions, which seldom decay. */
    Prices forIons(boolean expected) {
        return new Prices(lineNats, expected ? UNEXPECTED_DECAY_NATS : DECAY_NATS);
    }

    double score(WindowFit fit) {
        return fit.cost() + of(fit.shapes());
    }

    double score(Trial trial) {
        return trial.cost() + of(trial.shapes());
    }

    /** Returns the factor on all prices in a fit that leaves this cost. */
    static double surcharge(double cost, int freedom) {
        return WindowFit.isNoise(cost, freedom) ? 1 : Math.min(2 * cost / freedom, MAX_MISFIT);
    }

    static double surcharge(WindowFit fit) {
        return surcharge(fit.cost(), fit.freedom());
    }
}
