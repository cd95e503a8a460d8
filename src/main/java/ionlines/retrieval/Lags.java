package ionlines.retrieval;

import ionlines.linalg.Matrices;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegrator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;

/** A Gauss-Legendre rule over the lags within one segment, and how each bin of a band turns at each of them. */
final class Lags {
    private static final GaussIntegratorFactory RULES = new GaussIntegratorFactory();

    private final GaussIntegrator rule;

    /** For each lag, a row of cosines and a row of sines. */
    private final double[][] turns;

    Lags(int bins) {
        // Enough nodes for the fastest oscillation, in few sizes because the factory keeps each rule.
        rule = RULES.legendre((bins / 8 + 2) * 16, 0, 1);
        turns = Matrices.zeros(2 * count(), bins);
        for (int q = 0; q < count(); q++) {
            double stepCos = Math.cos(2 * Math.PI * at(q));
            double stepSin = Math.sin(2 * Math.PI * at(q));
            double[] cos = turns[2 * q];
            double[] sin = turns[2 * q + 1];
            cos[0] = 1;
            for (int k = 1; k < bins; k++) {
                cos[k] = cos[k - 1] * stepCos - sin[k - 1] * stepSin;
                sin[k] = sin[k - 1] * stepCos + cos[k - 1] * stepSin;
            }
        }
    }

    int count() {
        return rule.getNumberOfPoints();
    }

    double at(int node) {
        return rule.getPoint(node);
    }

    double weight(int node) {
        return rule.getWeight(node);
    }

    /** Sums rows that hold, for each lag in turn, the factor of its cosine and of its sine. */
    double[][] perBin(double[][] terms) {
        return Matrices.times(terms, turns);
    }
}
