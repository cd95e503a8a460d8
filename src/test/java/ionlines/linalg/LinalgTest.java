package ionlines.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.SplittableRandom;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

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
}
