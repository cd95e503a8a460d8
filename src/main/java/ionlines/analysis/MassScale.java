package ionlines.analysis;

import ionlines.linalg.Cholesky;
import ionlines.linalg.Matrices;
import ionlines.model.Line;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Mass to charge from frequency, calibrated anew in every list on lines of known mass.
 *
 * @param tolerance how far, relatively, a reference line may be from its stated frequency; the strongest within counts
 */
public record MassScale(Law law, List<Reference> references, double tolerance) {
    /** A line of known mass to charge, in the unit that the results are to have. */
    public record Reference(double massToCharge, double frequencyHz) {}

    /** Mass to charge is a sum of these powers of 1/f. */
    public enum Law {
        ELECTROSTATIC(2, 1),
        ICR(1, 1),
        /** With a term in 1/f² for the trapping field and space charge (Ledford et al., Anal. Chem. 56, 1984). */
        ICR_TWO_TERMS(1, 2);

        private final int firstPower;
        private final int terms;

        Law(int firstPower, int terms) {
            this.firstPower = firstPower;
            this.terms = terms;
        }

        public int terms() {
            return terms;
        }
    }

    /** Returns the lines with their masses, or as they are if too few references are among them. */
    public List<Line> applied(List<Line> lines) {
        List<double[]> rows = new ArrayList<>();
        List<Double> masses = new ArrayList<>();
        Set<Line> used = new HashSet<>();
        for (Reference reference : references) {
            lines.stream()
                    .filter(line -> Math.abs(line.frequencyHz() / reference.frequencyHz() - 1) <= tolerance)
                    .max(Comparator.comparingDouble(Line::power))
                    .filter(used::add)
                    .ifPresent(line -> {
                        double sigma = law.firstPower
                                * reference.massToCharge()
                                * line.frequencySigmaHz()
                                / line.frequencyHz();
                        rows.add(Arrays.stream(basis(line))
                                .map(term -> term / sigma)
                                .toArray());
                        masses.add(reference.massToCharge() / sigma);
                    });
        }
        if (rows.size() < law.terms) {
            return lines;
        }
        double[][] design = IntStream.range(0, law.terms)
                .mapToObj(t -> rows.stream().mapToDouble(row -> row[t]).toArray())
                .toArray(double[][]::new);
        double[] observed = masses.stream().mapToDouble(Double::doubleValue).toArray();
        Cholesky normal = Cholesky.ofSemidefinite(Matrices.gram(design));
        double[] coefficients = normal.solve(Matrices.apply(design, observed));
        double misfit = IntStream.range(0, observed.length)
                .mapToDouble(i -> Math.pow(observed[i] - Matrices.dot(rows.get(i), coefficients), 2))
                .sum();
        // References that disagree by more than their errors show that the law itself is no better than that.
        double scatter = Math.max(1, misfit / Math.max(1, rows.size() - law.terms));
        return lines.stream()
                .map(line -> {
                    if (line.frequencyHz() <= 0) {
                        return line;
                    }
                    double mass = Matrices.dot(basis(line), coefficients);
                    double[] spread = normal.whiten(basis(line));
                    double own = law.firstPower * mass * line.frequencySigmaHz() / line.frequencyHz();
                    return line.with(
                            Line.Extra.MASS_TO_CHARGE,
                            new Line.Measured(mass, Math.sqrt(own * own + scatter * Matrices.dot(spread, spread))));
                })
                .toList();
    }

    private double[] basis(Line line) {
        // Ions drift together, but only strong lines show it. The weak ones are measured at their peaks, so all must
        // be.
        double x = references.get(0).frequencyHz() / line.peakHz().orElse(line.frequencyHz());
        // The second term vanishes at the first reference, which keeps close references well conditioned.
        double[] terms = {Math.pow(x, law.firstPower), Math.pow(x, law.firstPower) * (x - 1)};
        return Arrays.copyOf(terms, law.terms);
    }
}
