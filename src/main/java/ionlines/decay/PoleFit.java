package ionlines.decay;

import ionlines.linalg.Matrices;
import ionlines.linalg.Scoring;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Poles with their amplitudes and errors in one window. */
final class PoleFit {
    /** Leaves each parameter within a tenth of its error. Windows of real data hold many poles, and converge slowly. */
    private static final double TOLERANCE_NATS = 0.005;

    private static final int MAX_STEPS = 25;

    private final WindowModel model;
    private final List<Pole> poles;
    private final WindowModel.Solution solution;
    private double @Nullable [][] covariance;

    private PoleFit(WindowModel model, double[] parameters) {
        this.model = model;
        poles = IntStream.range(0, parameters.length / 2)
                .mapToObj(j -> new Pole(parameters[2 * j], parameters[2 * j + 1]))
                .toList();
        solution = model.solve(parameters);
    }

    private static double[] parameters(List<Pole> poles) {
        return poles.stream()
                .flatMapToDouble(pole -> DoubleStream.of(pole.bin(), pole.decay()))
                .toArray();
    }

    /** Moves the poles to the maximum of the likelihood. */
    static PoleFit refined(WindowModel model, List<Pole> start) {
        return new PoleFit(
                model,
                Scoring.minimise(model, parameters(start), TOLERANCE_NATS, MAX_STEPS)
                        .parameters());
    }

    /** Leaves the poles where they are. */
    static PoleFit fixed(WindowModel model, List<Pole> poles) {
        return new PoleFit(model, parameters(poles));
    }

    /** Returns the mean of exp(-2·decay·t) over the record. */
    static double meanSquare(double decay) {
        return Math.abs(decay) < 1e-9 ? 1 : -Math.expm1(-2 * decay) / (2 * decay);
    }

    List<Pole> poles() {
        return poles;
    }

    double[] residual() {
        return solution.residual();
    }

    double cost() {
        return Matrices.dot(residual(), residual()) / 2;
    }

    /** Returns the residual's power over the noise's. */
    double misfit() {
        return 2 * cost() / model.freedom(poles.size());
    }

    boolean leavesOnlyNoise() {
        return misfit() < 1 + 4 * Math.sqrt(2.0 / model.freedom(poles.size()));
    }

    double amplitude(int j) {
        return Math.hypot(solution.amplitudes()[2 * j], solution.amplitudes()[2 * j + 1]);
    }

    /** Returns the height of the pole's peak, in units of the noise. */
    double height(int j) {
        return amplitude(j) * meanSquare(poles.get(j).decay() / 2);
    }

    /** Returns what the given poles add to the window's bins. */
    double[] sum(List<Integer> members) {
        double[] sum = new double[residual().length];
        for (int j : members) {
            Matrices.addScaled(sum, solution.amplitudes()[2 * j], solution.rows()[2 * j]);
            Matrices.addScaled(sum, solution.amplitudes()[2 * j + 1], solution.rows()[2 * j + 1]);
        }
        return sum;
    }

    /** Returns, for each pole, the nats that would be lost without it if the others stayed where they are. */
    double[] worth() {
        double[][] inverse = solution.gram().inverse();
        return IntStream.range(0, poles.size())
                .mapToDouble(j -> Math.pow(amplitude(j), 2) / (2 * inverse[2 * j][2 * j]))
                .toArray();
    }

    /** Returns the line of a pole, its errors multiplied by {@code errorScale}. */
    DampedLine line(int j, double errorScale) {
        if (covariance == null) {
            covariance = model.covariance(solution);
        }
        double re = solution.amplitudes()[2 * j];
        double im = solution.amplitudes()[2 * j + 1];
        double size = Math.max(amplitude(j), 1e-30);
        double decay = poles.get(j).decay();
        double share = meanSquare(decay);
        double shareSlope = (meanSquare(decay + 1e-4) - share) / 1e-4;
        int at = 2 * (poles.size() + j);
        double[][] gradients = new double[5][covariance.length];
        gradients[0][2 * j] = 1 / (2 * Math.PI);
        gradients[1][2 * j + 1] = 1;
        gradients[2][at] = re / size;
        gradients[2][at + 1] = im / size;
        gradients[3][at] = -im / (size * size);
        gradients[3][at + 1] = re / (size * size);
        gradients[4][at] = 2 * re * share;
        gradients[4][at + 1] = 2 * im * share;
        gradients[4][2 * j + 1] = size * size * shareSlope;
        double[][] variances = Matrices.sandwich(gradients, covariance);
        IntToDoubleFunction sigma = i -> errorScale * Math.sqrt(Math.abs(variances[i][i]));
        double unit = model.unit();
        return new DampedLine(
                poles.get(j).bin(),
                sigma.applyAsDouble(0),
                decay,
                sigma.applyAsDouble(1),
                size * unit,
                sigma.applyAsDouble(2) * unit,
                Math.atan2(im, re),
                Math.min(Math.PI, sigma.applyAsDouble(3)),
                size * size * share * unit * unit,
                sigma.applyAsDouble(4) * unit * unit,
                size * size * share / 2);
    }
}
