package ionlines.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class ComplexMatrixTest {
    private static double[][] noise(SplittableRandom random, int size) {
        return Stream.generate(() -> random.doubles(size, -1, 1).toArray())
                .limit(size)
                .toArray(double[][]::new);
    }

    @Property(seed = "8", tries = 100)
    void aSimilarMatrixHasTheEigenvaluesThatWerePutIn(
            @ForAll @IntRange(min = 1, max = 24) int size, @ForAll long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        double[][] re = new double[size][size];
        double[][] im = new double[size][size];
        for (int i = 0; i < size; i++) {
            re[i][i] = i - 5.0;
            im[i][i] = random.nextDouble(-3, 3);
        }
        double[][] basisRe = noise(random, size);
        double[][] basisIm = noise(random, size);
        ComplexMatrix basis = new ComplexMatrix(basisRe, basisIm);
        ComplexMatrix transposed = new ComplexMatrix(identity(size), new double[size][size]).timesTransposed(basis);
        List<double[]> values =
                basis.solve(new ComplexMatrix(re, im).timesTransposed(transposed)).eigenvalues().stream()
                        .sorted(Comparator.comparingDouble(value -> value[0]))
                        .toList();
        assertThat(values).hasSize(size);
        for (int i = 0; i < size; i++) {
            assertThat(values.get(i)).containsExactly(new double[] {re[i][i], im[i][i]}, within(1e-7));
        }
    }

    private static double[][] identity(int size) {
        return IntStream.range(0, size)
                .mapToObj(i -> IntStream.range(0, size)
                        .mapToDouble(j -> i == j ? 1 : 0)
                        .toArray())
                .toArray(double[][]::new);
    }

    @Test
    void aRowBasisStopsAtTheRank() {
        ComplexMatrix rows = new ComplexMatrix(
                new double[][] {{1, 2, 3}, {0, 0, 0}, {0, 1, 0}}, new double[][] {{0, 0, 0}, {2, 4, 6}, {1, 0, 0}});
        ComplexMatrix basis = rows.rowBasis(1e-20, 3);
        assertThat(basis.timesTransposed(basis.conjugate()).eigenvalues())
                .hasSize(2)
                .allSatisfy(value -> assertThat(value).containsExactly(new double[] {1, 0}, within(1e-12)));
    }
}
