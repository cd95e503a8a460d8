package ionlines.analysis;

import ionlines.linalg.Cholesky;
import ionlines.linalg.Matrices;
import ionlines.model.Line;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Mass to charge from frequency, by given constants, or calibrated anew in every list on lines of known mass.
 *
 * @param constants one for each of the law's terms, with frequencies in hertz; or none, if there are references
 * @param tolerance how far, relatively, a reference line may be from its stated frequency; the strongest within counts
 */
public record MassScale(Law law, List<Double> constants, List<Reference> references, double tolerance) {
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

    /** Gives the mass to charge at a frequency, with the error that the calibration alone leaves. */
    interface Curve {
        Line.Measured at(double hertz);
    }

    /** Returns the references that none of the lines stands for. */
    List<Reference> missing(List<Line> lines) {
        return references.stream()
                .filter(reference -> lineOf(reference, lines).isEmpty())
                .toList();
    }

    private Optional<Line> lineOf(Reference reference, List<Line> lines) {
        return lines.stream()
                .filter(line -> Math.abs(line.frequencyHz() / reference.frequencyHz() - 1) <= tolerance)
                .max(Comparator.comparingDouble(Line::power));
    }

    /** Returns the calibration for some lines, or nothing if too few references are among them. */
    Optional<Curve> curve(List<Line> lines, ToDoubleFunction<Line> hertzOf) {
        if (!constants.isEmpty()) {
            return Optional.of(hertz -> new Line.Measured(
                    (constants.get(0) + (law.terms > 1 ? constants.get(1) / hertz : 0))
                            / Math.pow(hertz, law.firstPower),
                    0));
        }
        List<double[]> rows = new ArrayList<>();
        List<Double> masses = new ArrayList<>();
        Set<Line> used = new HashSet<>();
        for (Reference reference : references) {
            lineOf(reference, lines).filter(used::add).ifPresent(line -> {
                double sigma = reference.massToCharge() * relativeSigma(line);
                rows.add(Arrays.stream(basis(hertzOf.applyAsDouble(line)))
                        .map(term -> term / sigma)
                        .toArray());
                masses.add(reference.massToCharge() / sigma);
            });
        }
        if (rows.size() < law.terms) {
            return Optional.empty();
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
        return Optional.of(hertz -> {
            double[] spread = normal.whiten(basis(hertz));
            return new Line.Measured(
                    Matrices.dot(basis(hertz), coefficients), Math.sqrt(scatter * Matrices.dot(spread, spread)));
        });
    }

    /** Returns the share of its mass by which the error of a line's frequency moves it. */
    double relativeSigma(Line line) {
        return law.firstPower * line.frequencySigmaHz() / line.frequencyHz();
    }

    private double[] basis(double hertz) {
        double x = references.get(0).frequencyHz() / hertz;
        // The second term vanishes at the first reference, which keeps close references well conditioned.
        double[] terms = {Math.pow(x, law.firstPower), Math.pow(x, law.firstPower) * (x - 1)};
        return Arrays.copyOf(terms, law.terms);
    }
}
