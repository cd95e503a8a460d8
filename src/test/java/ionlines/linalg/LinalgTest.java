package ionlines.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.SplittableRandom;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LinalgTest {
    @Property(seed = "4", tries = 50)
    void choleskyLeavesNoResidual(@ForAll @IntRange(min = 1, max = 30) int size, @ForAll long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        double[][] a = Matrices.gram(
                Stream.generate(() -> random.doubles(2L * size, -1, 1).toArray())
                        .limit(size)
                        .toArray(double[][]::new));
        double[] b = random.doubles(size).toArray();
        Cholesky factor = Cholesky.of(a);
        assertThat(Matrices.apply(a, factor.solve(b))).containsExactly(b, within(1e-9));
        assertThat(Matrices.apply(a, Matrices.apply(factor.inverse(), b))).containsExactly(b, within(1e-9));
        assertThat(Matrices.apply(Matrices.sandwich(factor.whitener(), a), b)).containsExactly(b, within(1e-9));
    }

    @Test
    void anIndefiniteMatrixHasNoFactor() {
        assertThat(Cholesky.of(new double[][] {{1, 2}, {2, 1}})).isNull();
        assertThat(Cholesky.of(new double[][] {{4, 2}, {2, 3}}).logDeterminant())
                .isCloseTo(Math.log(8), within(1e-12));
    }

    @ParameterizedTest
    @CsvSource({"10, 1, 1", "0.5, 0.5, 0.25"})
    void scoringFindsTheEndOfRosenbrocksValley(double bound, double x, double y) {
        Likelihood valley = new Likelihood() {
            private double[] residuals(double[] p) {
                return new double[] {1e3 * (p[1] - p[0] * p[0]), 1e2 * (1 - p[0])};
            }

            @Override
            public double cost(double[] p) {
                return Matrices.dot(residuals(p), residuals(p)) / 2;
            }

            @Override
            public Slope slope(double[] p) {
                double[][] jacobian = {{-2e3 * p[0], -1e2}, {1e3, 0}};
                return new Slope(Matrices.apply(jacobian, residuals(p)), Matrices.gram(jacobian));
            }

            @Override
            public double lowerBound(int parameter) {
                return -10;
            }

            @Override
            public double upperBound(int parameter) {
                return parameter == 0 ? bound : 10;
            }
        };
        assertThat(Scoring.minimise(valley, new double[] {-1.2, 1}).parameters())
                .containsExactly(new double[] {x, y}, within(1e-3));
    }
}
