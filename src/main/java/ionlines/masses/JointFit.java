package ionlines.masses;

import ionlines.linalg.Cholesky;
import ionlines.linalg.Matrices;
import java.util.Arrays;
import java.util.List;

/**
 * Each ion's y from all lists and harmonics together, by least squares. Every list has a shift and a tilt of its own, for
 * the magnets' drift. These are eliminated list by list, so the work grows only in proportion to the number of lists.
 */
final class JointFit {
    /** With fewer degrees of freedom, χ² says too little about the errors. */
    private static final int MIN_FREEDOM = 10;

    /** A line. {@code shift} and {@code tilt} are how far one standard deviation of its list's drifts moves it. */
    record Entry(int ion, double y, double weight, double shift, double tilt) {}

    /** The fit is of departures from these, which keeps its sums small. */
    private final double[] guesses;

    private final double[][] normal;
    private final double[] moments;
    private final double[] weights;
    private final double[] extraVariances;
    private final boolean checksErrors;
    private double squares;
    private double freedom;
    private double tiltsFitted;
    private int lists;

    /** {@code checksErrors} is true if the weights are as the lines state them, and so may be too large. */
    JointFit(double[] guesses, boolean checksErrors) {
        this.guesses = guesses;
        this.checksErrors = checksErrors;
        normal = Matrices.zeros(guesses.length, guesses.length);
        moments = new double[guesses.length];
        weights = new double[guesses.length];
        extraVariances = new double[guesses.length];
    }

    void add(List<Entry> list) {
        double[][] ofDrift = {{1, 0}, {0, 1}};
        double[] driftMoments = new double[2];
        double[][] couplings = new double[list.size()][];
        for (int i = 0; i < list.size(); i++) {
            Entry entry = list.get(i);
            double departure = entry.y() - guesses[entry.ion()];
            couplings[i] = new double[] {entry.weight() * entry.shift(), entry.weight() * entry.tilt()};
            Matrices.addScaled(ofDrift[0], entry.shift(), couplings[i]);
            Matrices.addScaled(ofDrift[1], entry.tilt(), couplings[i]);
            Matrices.addScaled(driftMoments, departure, couplings[i]);
            normal[entry.ion()][entry.ion()] += entry.weight();
            weights[entry.ion()] += entry.weight();
            moments[entry.ion()] += entry.weight() * departure;
            squares += entry.weight() * departure * departure;
        }
        Cholesky drift = Cholesky.ofSemidefinite(ofDrift);
        tiltsFitted += 1 - drift.inverse()[1][1];
        double[] fitted = drift.whiten(driftMoments);
        squares -= Matrices.dot(fitted, fitted);
        for (int i = 0; i < list.size(); i++) {
            couplings[i] = drift.whiten(couplings[i]);
            moments[list.get(i).ion()] -= Matrices.dot(couplings[i], fitted);
        }
        for (int i = 0; i < list.size(); i++) {
            double[] row = normal[list.get(i).ion()];
            for (int j = 0; j < list.size(); j++) {
                row[list.get(j).ion()] -= couplings[i][0] * couplings[j][0] + couplings[i][1] * couplings[j][1];
            }
        }
        freedom += list.size();
        lists++;
    }

    /** Frees one more shift, common to the lists so far. Takes how far one standard deviation of it moves each ion. */
    void freeShift(double[] shifts) {
        double[] couplings = Matrices.apply(normal, shifts);
        double information = 1 + Matrices.dot(shifts, couplings);
        Matrices.addScaled(moments, -Matrices.dot(shifts, moments) / information, couplings);
        for (int ion = 0; ion < shifts.length; ion++) {
            Matrices.addScaled(normal[ion], -couplings[ion] / information, couplings);
        }
    }

    /** Raises the variance that an ion's own lines leave it by a factor. */
    void widen(int ion, double factor) {
        extraVariances[ion] = (factor - 1) / weights[ion];
    }

    Means solve() {
        Cholesky factor = Cholesky.ofSemidefinite(normal);
        double[] ys = factor.solve(moments);
        double free = freedom - ys.length - (lists - 1) * (1 + tiltsFitted / lists);
        double chiSquare = squares - Matrices.dot(moments, ys);
        double scale = !checksErrors || free < MIN_FREEDOM ? 1 : Math.max(1, chiSquare / free);
        Matrices.addScaled(ys, 1, guesses);
        double[] own = new double[ys.length];
        // A single ion may be all that its injection has to show the drift by.
        Arrays.setAll(own, ion -> scale / (checksErrors ? weights[ion] : normal[ion][ion]) + extraVariances[ion]);
        return new Means(ys, own, factor, extraVariances, scale);
    }

    /**
     * The ions' y.
     *
     * @param ownVariances without what they share with each other through the drift
     * @param varianceScale the square of the factor by which the lines scatter more than their errors say, or one
     */
    record Means(double[] ys, double[] ownVariances, Cholesky factor, double[] extraVariances, double varianceScale) {
        /** Returns the variance of a sum of all the ions' y, each times its factor. */
        double variance(double[] factors) {
            double[] whitened = factor.whiten(factors);
            double variance = varianceScale * Matrices.dot(whitened, whitened);
            for (int ion = 0; ion < factors.length; ion++) {
                variance += factors[ion] * factors[ion] * extraVariances[ion];
            }
            return variance;
        }
    }
}
