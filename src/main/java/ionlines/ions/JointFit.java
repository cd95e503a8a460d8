package ionlines.ions;

import ionlines.linalg.Cholesky;
import ionlines.linalg.Matrices;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Each ion's y from all lists and harmonics together, by least squares on y = ion + shift + tilt · x. Every list has a
 * shift and a tilt of its own, for the magnets' drift. These are eliminated list by list, so the work grows only in
 * proportion to the number of lists.
 */
final class JointFit {
    /** Each list's y is zero at its reference line, so the shift is only that line's error. This leaves it free. */
    private static final double SHIFT_PRIOR = 1e-5;
    /** With fewer degrees of freedom, χ² says too little about the errors. */
    private static final int MIN_FREEDOM = 10;

    private record Entry(int ion, double departure, double weight) {}

    private final List<SeenIon> ions;
    private final double tiltPrior;
    private final double[][] normal;
    private final double[] moments;
    private final Cholesky factor;
    private final double[] departures;
    private final double varianceScale;
    private double squares;
    private double tiltsFitted;

    /** {@code tiltPrior} is the standard deviation of a list's tilt. */
    JointFit(List<SeenIon> ions, double tiltPrior) {
        this.ions = ions;
        this.tiltPrior = tiltPrior;
        normal = Matrices.zeros(ions.size(), ions.size());
        moments = new double[ions.size()];
        Map<Integer, List<Entry>> lists = new TreeMap<>();
        for (int ion = 0; ion < ions.size(); ion++) {
            for (Sighting line : ions.get(ion).lines()) {
                lists.computeIfAbsent(line.list(), list -> new ArrayList<>())
                        .add(new Entry(ion, line.y() - firstY(ion), 1 / line.variance()));
            }
        }
        lists.values().forEach(this::add);
        factor = Cholesky.ofSemidefinite(normal);
        departures = factor.solve(moments);
        double freedom = lists.values().stream().mapToInt(List::size).sum()
                - ions.size()
                - (lists.size() - 1) * (1 + tiltsFitted / lists.size());
        double chiSquare = squares - Matrices.dot(moments, departures);
        varianceScale = freedom < MIN_FREEDOM ? 1 : Math.max(1, chiSquare / freedom);
    }

    /** The fit is of departures from this, which keeps its sums small. */
    private double firstY(int ion) {
        return ions.get(ion).lines().get(0).y();
    }

    private void add(List<Entry> list) {
        double[][] ofDrift = {{1, 0}, {0, 1}};
        double[] driftMoments = new double[2];
        double[][] couplings = new double[list.size()][];
        for (int i = 0; i < list.size(); i++) {
            Entry entry = list.get(i);
            double[] terms = {
                SHIFT_PRIOR, tiltPrior * ions.get(entry.ion()).place().x()
            };
            couplings[i] = new double[] {entry.weight() * terms[0], entry.weight() * terms[1]};
            Matrices.addScaled(ofDrift[0], terms[0], couplings[i]);
            Matrices.addScaled(ofDrift[1], terms[1], couplings[i]);
            Matrices.addScaled(driftMoments, entry.departure(), couplings[i]);
            normal[entry.ion()][entry.ion()] += entry.weight();
            moments[entry.ion()] += entry.weight() * entry.departure();
            squares += entry.weight() * entry.departure() * entry.departure();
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
    }

    double y(int ion) {
        return firstY(ion) + departures[ion];
    }

    /** Returns the variance of one ion's y, without what it shares with others through the drift. */
    double variance(int ion) {
        return varianceScale * ions.get(ion).variance();
    }

    /** Returns the variance of a sum of all the ions' y, each times its factor. */
    double variance(double[] factors) {
        double[] whitened = factor.whiten(factors);
        return varianceScale * Matrices.dot(whitened, whitened);
    }

    /** Returns by what factor the lines scatter more than their errors say, or one. */
    double errorScale() {
        return Math.sqrt(varianceScale);
    }
}
