package ionlines.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ionlines.fit.Fit.Status;
import ionlines.linalg.Matrices;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ScoringTest {
    /** Rosenbrock's valley. A sign of -1 makes its gradient point the wrong way. */
    private record Valley(double[] p, int sign) implements Objective.Point {
        private double[] residuals() {
            return new double[] {1e3 * (p[1] - p[0] * p[0]), 1e2 * (1 - p[0])};
        }

        @Override
        public double cost() {
            return Matrices.dot(residuals(), residuals()) / 2;
        }

        @Override
        public Objective.Slope slope() {
            double[][] jacobian = {{-2e3 * p[0], -1e2}, {1e3, 0}};
            double[] gradient = Matrices.apply(jacobian, residuals());
            Matrices.scale(gradient, sign);
            return new Objective.Slope(gradient, Matrices.gram(jacobian));
        }
    }

    private static Fit<Valley> fit(Scoring scoring, double bound, int sign) {
        return scoring.minimise(
                values -> new Valley(values, sign),
                List.of(Parameter.between("x", -1.2, -10, bound), Parameter.between("y", 1, -10, 10)));
    }

    @ParameterizedTest
    @CsvSource({"10, 1, 1, CONVERGED", "0.5, 0.5, 0.25, AT_BOUND"})
    void findsTheEndOfRosenbrocksValley(double bound, double x, double y, Status status) {
        Fit<Valley> fit = fit(Scoring.EXACT, bound, 1);
        assertThat(fit.values()).containsExactly(new double[] {x, y}, within(1e-3));
        assertThat(fit.status()).isEqualTo(status);
        assertThat(fit.converged()).isTrue();
    }

    @Test
    void saysSoIfTheStepsRunOutOrTheGoalIsOutOfReach() {
        for (Scoring scoring : List.of(new Scoring(5e-4, 3), Scoring.EXACT.towards(-1))) {
            Fit<Valley> fit = fit(scoring, 10, 1);
            assertThat(fit.status()).isEqualTo(Status.OUT_OF_STEPS);
            assertThat(fit.converged()).isFalse();
        }
    }

    @Test
    void stallsWhereNoStepKeepsThePromiseOfTheSlope() {
        Fit<Valley> fit = fit(new Scoring(1e-9, 60), 10, -1);
        assertThat(fit.status()).isEqualTo(Status.STALLED);
        assertThat(fit.values()).containsExactly(-1.2, 1);
    }
}
