package ionlines.decay;

import ionlines.decay.Shape.Feature;
import ionlines.fit.Fit;
import ionlines.fit.Scoring;
import ionlines.linalg.Matrices;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Shapes with their amplitudes and errors in one window. */
final class WindowFit {
    /** Leaves each parameter within a tenth of its error. Windows of real data hold many poles, and converge slowly. */
    private static final double TOLERANCE_NATS = 0.005;

    /** While much is still unexplained, a step is worth taking only if it gains this share of that. */
    private static final double ROUGH_SHARE = 0.003;

    private static final int MAX_STEPS = 25;

    private final Window window;
    private final WindowModel model;
    private final WindowModel.Solution solution;
    private final double cost;
    private final double[][] further;
    private double @Nullable [][] covariance;

    private WindowFit(Window window, WindowModel.Solution solution) {
        this(window, solution, new double[0][]);
    }

    /** Other windows may add {@code further} information on the parameters. */
    WindowFit(Window window, WindowModel.Solution solution, double[][] further) {
        this.further = further;
        this.window = window;
        this.solution = solution;
        model = solution.model();
        cost = solution.cost();
    }

    /** Moves the shapes to the maximum of the likelihood. */
    static WindowFit refined(Window window, List<Shape> start) {
        WindowModel model = new WindowModel(window, start);
        return new WindowFit(
                window,
                new Scoring(TOLERANCE_NATS, MAX_STEPS)
                        .minimise(model, model.parameters())
                        .point());
    }

    /** Moves the shapes near enough to the maximum to choose between fits, or until the cost's goal is out of reach. */
    static WindowFit rough(Window window, List<Shape> start, double goal) {
        WindowModel model = new WindowModel(window, start);
        // The tolerance depends on the cost before the first step.
        Fit<WindowModel.Solution> fit = new Scoring(0, 0).minimise(model, model.parameters());
        for (int steps = 0; steps < MAX_STEPS; steps += 5) {
            double tolerance = roughNats(window, fit.cost());
            fit = new Scoring(tolerance, MAX_STEPS - steps, goal).minimise(model, fit);
            if (fit.cost() > goal || roughNats(window, fit.cost()) > tolerance / 3) {
                break;
            }
        }
        return new WindowFit(window, fit.point());
    }

    private static double roughNats(Window window, double cost) {
        return Math.max(0.09, ROUGH_SHARE * (cost - window.binCount()));
    }

    /** Leaves the shapes where they are. */
    static WindowFit fixed(Window window, List<Shape> shapes) {
        return new WindowFit(window, new WindowModel(window, shapes).atStart());
    }

    Window window() {
        return window;
    }

    List<Shape> shapes() {
        return solution.shapes();
    }

    int size() {
        return shapes().size();
    }

    Shape shape(int j) {
        return shapes().get(j);
    }

    double[] residual() {
        return solution.residual();
    }

    /** Returns the power of the residual in each bin, over that of the white noise. */
    double[] residualPower() {
        double[] residual = residual();
        double[] power = new double[window.binCount()];
        for (int k = 0; k < power.length; k++) {
            power[k] = (residual[2 * k] * residual[2 * k] + residual[2 * k + 1] * residual[2 * k + 1])
                    / (2 * window.weight(k) * window.weight(k));
        }
        return power;
    }

    double cost() {
        return cost;
    }

    /** The residual's energy in some bins. Noise gives one nat a bin. */
    record Left(double nats, int bins) {
        double excessNats() {
            return nats - bins;
        }

        /** Noise goes beyond this about once in 10 000 times. */
        boolean isNoise() {
            return excessNats() < 4 * Math.sqrt(bins) + 4;
        }
    }

    /** Returns what is left under a shape and on its flanks. */
    Left leftUnder(int j) {
        return leftIn(shape(j).reach().widened(3 + shape(j).halfWidthBins()));
    }

    /** Returns the residual's power over the noise's, outside a stretch. It is one at least. */
    double misfitBeside(Reach reach) {
        Left inside = leftIn(reach);
        return Math.max(1, (cost - inside.nats()) / Math.max(1, window.binCount() - inside.bins()));
    }

    boolean leavesNoiseUnderAll() {
        for (int j = 0; j < size(); j++) {
            if (!leftUnder(j).isNoise()) {
                return false;
            }
        }
        return true;
    }

    private Left leftIn(Reach reach) {
        int from = (int) Math.max(0, Math.min(window.binCount(), Math.ceil(reach.low() - window.firstBin())));
        int to = (int) Math.min(window.binCount(), Math.floor(reach.high() - window.firstBin()) + 1);
        int count = Math.max(0, to - from);
        return new Left(Matrices.dot(residual(), 2 * from, residual(), 2 * from, 2 * count) / 2, count);
    }

    /** Returns the degrees of freedom that the fit leaves. */
    int freedom() {
        return Math.max(1, 2 * (window.binCount() - window.backgroundTerms() - size()) - model.offset(size()));
    }

    /** Returns the residual's power over the noise's. */
    double misfit() {
        return 2 * cost / freedom();
    }

    boolean leavesOnlyNoise() {
        return isNoise(cost, freedom());
    }

    /** Allows four standard deviations. */
    static boolean isNoise(double cost, int freedom) {
        return 2 * cost < freedom + 4 * Math.sqrt(2.0 * freedom);
    }

    /** Returns the amplitude in units of the white noise. */
    double amplitude(int j) {
        return Math.hypot(solution.amplitudes()[2 * j], solution.amplitudes()[2 * j + 1]);
    }

    /** Returns the relative error of the complex amplitude. */
    double amplitudeError(int j) {
        int at = model.offset(size()) + 2 * j;
        return Math.sqrt(variance(at) + variance(at + 1)) / amplitude(j);
    }

    /** Returns the shape with its amplitude in units of the white noise. */
    Oscillation oscillation(int j) {
        return new Oscillation(shape(j), solution.amplitudes()[2 * j], solution.amplitudes()[2 * j + 1]);
    }

    /** Returns the shapes with their amplitudes as the record has them. */
    List<Oscillation> oscillations() {
        return IntStream.range(0, size())
                .mapToObj(j -> oscillation(j).times(window.unit()))
                .toList();
    }

    /** Returns the energy of a shape over the noise of a bin. */
    double nats(int j) {
        return Math.pow(amplitude(j) * window.weightAt(shape(j)), 2) * shape(j).meanSquare() / 2;
    }

    /** Returns the height of the shape's peak, in units of the white noise. */
    double height(int j) {
        return amplitude(j) * shape(j).mean();
    }

    /** Returns what the given shapes add to the window's data. */
    double[] sum(List<Integer> members) {
        double[] sum = new double[residual().length];
        for (int j : members) {
            Matrices.addScaled(sum, solution.amplitudes()[2 * j], solution.rows()[2 * j]);
            Matrices.addScaled(sum, solution.amplitudes()[2 * j + 1], solution.rows()[2 * j + 1]);
        }
        return sum;
    }

    /** Returns the window with all shapes taken out but the given ones. */
    Window windowOf(List<Integer> members) {
        if (members.size() == size()) {
            return window;
        }
        double[] data = sum(members);
        Matrices.addScaled(data, 1, residual());
        return window.holding(data);
    }

    /** Returns, for each shape, the nats that would be lost without it if the others stayed where they are. */
    double[] worth() {
        double[][] inverse = solution.gram().inverse();
        double[] worth = new double[size()];
        for (int j = 0; j < worth.length; j++) {
            worth[j] = Math.pow(amplitude(j), 2) / (2 * inverse[2 * j][2 * j]);
        }
        return worth;
    }

    /** Returns about how many nats would be lost without a feature that the shape has. */
    double worth(int j, Feature feature) {
        Shape shape = shape(j);
        return switch (feature) {
            case DECAY -> Math.pow(shape.decay(), 2) / (2 * variance(model.offset(j) + 1));
            case BEND -> {
                int last = shape.path().bends().size() - 1;
                yield Math.pow(shape.path().bends().get(last), 2) / (2 * variance(model.offsetOfBend(j, last)));
            }
            case JUMP -> {
                int last = shape.path().jumps().size() - 1;
                Path.Jump jump = shape.path().jumps().get(last);
                // A far jump is worth no more than the shorter of its two stretches, however well it is known.
                yield Math.min(
                        Math.pow(jump.bins(), 2) / (2 * variance(model.offsetOfJump(j, last))),
                        Math.pow(amplitude(j) * window.weightAt(shape), 2)
                                * Math.min(jump.time(), shape.end() - jump.time())
                                / 2);
            }
            case DRIFT -> Math.pow(Math.PI * shape.drift(), 2) / (2 * variance(model.offset(j) + 2));
            case DEPHASING -> Math.pow(shape.dephasing(), 2) / (2 * variance(model.offset(j) + 3));
            case END ->
                // A faster decay can make up for nearly all of the energy that comes after the end.
                Math.pow(amplitude(j) * window.weightAt(shape) * shape.envelope(shape.end()), 2)
                        * Math.min(shape.end(), 1 - shape.end())
                        / 200;
        };
    }

    private double[][] covariance() {
        if (covariance == null) {
            covariance = model.covariance(solution, further);
        }
        return covariance;
    }

    private double variance(int parameter) {
        return Math.abs(covariance()[parameter][parameter]);
    }

    /** Returns the line of a shape, its errors multiplied by {@code errorScale}. */
    DampedLine line(int j, double errorScale) {
        Shape shape = shape(j);
        double re = solution.amplitudes()[2 * j];
        double im = solution.amplitudes()[2 * j + 1];
        double size = Math.max(amplitude(j), 1e-30);
        double share = shape.meanSquare();
        int own = model.offset(j);
        int end = model.offset(j + 1) - 2;
        int at = model.offset(size()) + 2 * j;
        double[][] gradients = new double[4][covariance().length];
        gradients[0][own + 1] = 1;
        gradients[1][at] = re / size;
        gradients[1][at + 1] = im / size;
        gradients[2][at] = -im / (size * size);
        gradients[2][at + 1] = re / (size * size);
        gradients[3][at] = 2 * re * share;
        gradients[3][at + 1] = 2 * im * share;
        gradients[3][own + 1] = -2 * size * size * shape.moment(1);
        if (shape.has(Feature.DEPHASING)) {
            gradients[3][own + 3] = -2 * size * size * shape.moment(2);
        }
        if (shape.has(Feature.END)) {
            gradients[3][end] = Math.pow(size * shape.envelope(shape.end()), 2);
        }
        double[][] variances = Matrices.sandwich(gradients, covariance());
        double[] sigmas = new double[variances.length];
        for (int i = 1; i < sigmas.length; i++) {
            // A decay that rests on its bound cannot pass its scatter on.
            double held =
                    shape.damped() && shape.decay() == 0 ? variances[i][0] * variances[i][0] / variances[0][0] : 0;
            sigmas[i] = errorScale * Math.sqrt(Math.abs(variances[i][i] - held));
        }
        double unit = window.unit();
        return new DampedLine(
                shape.bin(),
                errorScale * Math.sqrt(variance(own)) / (2 * Math.PI),
                shape.decay(),
                errorScale * (shape.damped() ? Math.sqrt(variance(own + 1)) : freeDecaySigma(j)),
                size * unit,
                sigmas[1] * unit,
                Math.atan2(im, re),
                Math.min(Math.PI, sigmas[2]),
                size * size * share * unit * unit,
                sigmas[3] * unit * unit,
                Math.max(Double.MIN_NORMAL, nats(j)),
                new DampedLine.Course(
                        shape.drift(),
                        shape.has(Feature.DRIFT) ? errorScale * Math.sqrt(variance(own + 2)) / Math.PI : 0,
                        shape.dephasing(),
                        shape.has(Feature.DEPHASING) ? errorScale * Math.sqrt(variance(own + 3)) : 0,
                        shape.end(),
                        shape.has(Feature.END) ? errorScale * Math.sqrt(variance(end)) : 0,
                        shape.path().bends(),
                        jumps(j, errorScale)),
                Set.of());
    }

    /** Returns the error that an undamped line's decay would have, which tells how much of one it may hide. */
    private double freeDecaySigma(int j) {
        return Math.sqrt(6 / Math.max(Double.MIN_NORMAL, nats(j))) / shape(j).end();
    }

    private List<DampedLine.Jump> jumps(int j, double errorScale) {
        List<DampedLine.Jump> jumps = new ArrayList<>();
        for (Path.Jump jump : shape(j).path().jumps()) {
            int at = model.offsetOfJump(j, jumps.size());
            jumps.add(new DampedLine.Jump(
                    jump.time(),
                    errorScale * Math.sqrt(variance(at + 2)),
                    jump.bins(),
                    errorScale * Math.sqrt(variance(at))));
        }
        jumps.sort(Comparator.comparingDouble(DampedLine.Jump::time));
        return jumps;
    }
}
