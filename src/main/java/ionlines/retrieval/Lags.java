package ionlines.retrieval;

import ionlines.linalg.Matrices;
import org.jspecify.annotations.Nullable;

/** A Gauss-Legendre rule over the lags within one segment, and how each bin of a band turns at each of them. */
final class Lags {
    /** The rule of 16 points on -1 to 1, by symmetry from its upper half. */
    private static final double[] POINTS = {
        0.0950125098376374, 0.2816035507792589, 0.4580167776572274, 0.6178762444026438,
        0.7554044083550030, 0.8656312023878318, 0.9445750230732326, 0.9894009349916499
    };

    private static final double[] WEIGHTS = {
        0.1894506104550685, 0.1826034150449236, 0.1691565193950025, 0.1495959888165767,
        0.1246289712555339, 0.0951585116824928, 0.0622535239386479, 0.0271524594117541
    };
    /** It is laid end to end, once for so many turns of the fastest term. Its error is then under 1e-13. */
    private static final int TURNS_PER_PANEL = 4;

    /** Most bands are this short, and their turns together take under a megabyte. */
    private static final int MAX_KEPT_BINS = 32;

    /** Its final field lets threads share it without a lock. At worst, two of them work out the same rows. */
    private record Turns(double[][] rows) {}

    private static final @Nullable Turns[] KEPT = new Turns[MAX_KEPT_BINS + 1];

    private final int panels;
    /** For each lag, a row of cosines and a row of sines. */
    private final double[][] turns;

    Lags(int bins) {
        panels = bins / TURNS_PER_PANEL + 1;
        Turns kept = bins < KEPT.length ? KEPT[bins] : null;
        turns = kept == null ? turns(bins) : kept.rows();
        if (kept == null && bins < KEPT.length) {
            KEPT[bins] = new Turns(turns);
        }
    }

    private double[][] turns(int bins) {
        double[][] rows = Matrices.zeros(2 * count(), bins);
        for (int q = 0; q < count(); q++) {
            double stepCos = Math.cos(2 * Math.PI * at(q));
            double stepSin = Math.sin(2 * Math.PI * at(q));
            double[] cos = rows[2 * q];
            double[] sin = rows[2 * q + 1];
            cos[0] = 1;
            for (int k = 1; k < bins; k++) {
                cos[k] = cos[k - 1] * stepCos - sin[k - 1] * stepSin;
                sin[k] = sin[k - 1] * stepCos + cos[k - 1] * stepSin;
            }
        }
        return rows;
    }

    /** Returns for each lag in turn its weight times the cosine and the sine of the phase of a place, in bins. */
    double[] phasors(double position) {
        double[] phasors = new double[2 * count()];
        double panelCos = Math.cos(2 * Math.PI * position / panels);
        double panelSin = Math.sin(2 * Math.PI * position / panels);
        for (int q = 0; q < 16; q += 2) {
            double cos = weight(q) * Math.cos(2 * Math.PI * position * at(q));
            double sin = weight(q) * Math.sin(2 * Math.PI * position * at(q));
            phasors[2 * q] = cos;
            phasors[2 * q + 1] = sin;
            // The next lag lies as far before the panel's end as this one after its start.
            phasors[2 * q + 2] = panelCos * cos + panelSin * sin;
            phasors[2 * q + 3] = panelSin * cos - panelCos * sin;
        }
        for (int i = 0; i + 32 < phasors.length; i += 2) {
            phasors[i + 32] = phasors[i] * panelCos - phasors[i + 1] * panelSin;
            phasors[i + 33] = phasors[i] * panelSin + phasors[i + 1] * panelCos;
        }
        return phasors;
    }

    int count() {
        return 16 * panels;
    }

    double at(int node) {
        int panel = node / 16;
        return (panel + 0.5 + (node % 2 - 0.5) * POINTS[node % 16 / 2]) / panels;
    }

    private double weight(int node) {
        return WEIGHTS[node % 16 / 2] / (2 * panels);
    }

    /** Sums rows that hold, for each lag in turn, the factor of its cosine and of its sine. */
    double[][] perBin(double[][] terms) {
        return Matrices.times(terms, turns);
    }
}
