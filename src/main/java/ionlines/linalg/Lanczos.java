package ionlines.linalg;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import org.hipparchus.linear.EigenDecompositionSymmetric;

/** The leading eigenpairs of a symmetric positive semidefinite operator, worked out only as far as they are asked for. */
public final class Lanczos {
    private static final double TOLERANCE = 1e-12;
    private static final double ROUNDING = 1e-15;
    private static final int FIRST_STEPS = 24;
    private static final double GROWTH = 1.5;

    private final UnaryOperator<double[]> operator;
    private final int maxSteps;
    private final List<double[]> basis = new ArrayList<>();
    private final double[] diagonal;
    private final double[] beside;
    /** Seeded, so that the same input gives the same result. */
    private final SplittableRandom random = new SplittableRandom(1);

    private double[] next;
    private double scale;
    private EigenDecompositionSymmetric small;

    /** After {@code maxSteps} products, the pairs are returned as they are. */
    public Lanczos(UnaryOperator<double[]> operator, int size, int maxSteps) {
        this.operator = operator;
        this.maxSteps = Math.min(size, maxSteps);
        diagonal = new double[this.maxSteps];
        beside = new double[this.maxSteps];
        next = random.doubles(size, -1, 1).toArray();
        normalise(next);
        small = extend(FIRST_STEPS);
    }

    /** Returns the eigenvalue of this rank, from 0; zero if there are not so many. */
    public double value(int rank) {
        while (basis.size() < maxSteps && !converged(rank)) {
            small = extend((int) (GROWTH * basis.size()));
        }
        return rank < basis.size() ? small.getEigenvalue(rank) : 0;
    }

    /** Returns the unit eigenvector of a rank whose {@link #value} is positive. */
    public double[] vector(int rank) {
        double[] vector = new double[next.length];
        double[] shares = small.getEigenvector(rank).toArray();
        for (int j = 0; j < shares.length; j++) {
            Matrices.addScaled(vector, shares[j], basis.get(j));
        }
        return vector;
    }

    private boolean converged(int rank) {
        int last = basis.size() - 1;
        return rank <= last
                && Math.abs(beside[last] * small.getEigenvector(rank).getEntry(last))
                        <= TOLERANCE * small.getEigenvalue(rank) + ROUNDING * scale;
    }

    private EigenDecompositionSymmetric extend(int steps) {
        for (int j = basis.size(); j < Math.min(steps, maxSteps); j++) {
            basis.add(next);
            double[] product = operator.apply(next);
            diagonal[j] = Matrices.dot(product, next);
            scale = Math.max(scale, diagonal[j]);
            beside[j] = normalise(product);
            if (!(beside[j] > ROUNDING * scale)) {
                // The space so far is closed under the operator; go on outside it.
                beside[j] = 0;
                product = random.doubles(product.length, -1, 1).toArray();
                normalise(product);
            }
            next = product;
        }
        return new EigenDecompositionSymmetric(
                Arrays.copyOf(diagonal, basis.size()), Arrays.copyOf(beside, basis.size() - 1));
    }

    /** Takes the basis out of a vector, twice because of rounding, and returns the length that was left. */
    private double normalise(double[] vector) {
        for (int pass = 0; pass < 2; pass++) {
            for (int j = basis.size() - 1; j >= 0; j--) {
                Matrices.addScaled(vector, -Matrices.dot(vector, basis.get(j)), basis.get(j));
            }
        }
        double length = Math.sqrt(Matrices.dot(vector, vector));
        for (int i = 0; i < vector.length; i++) {
            vector[i] /= length;
        }
        return length;
    }
}
