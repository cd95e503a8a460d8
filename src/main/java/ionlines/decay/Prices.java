package ionlines.decay;

import java.util.List;

/**
 * What lines and their features must gain to be believed. Of two fits, the one with the lower sum of cost and price is
 * the better.
 *
 * @param lineNats the threshold of detection
 */
record Prices(double lineNats) {
    /** Where a model falls short of real data, the shortfall counts as noise, up to this factor. */
    private static final double MAX_MISFIT = 3;

    double of(List<Shape> shapes) {
        double nats = lineNats * shapes.size();
        for (Shape shape : shapes) {
            nats += shape.priceNats();
        }
        return nats;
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
