package ionlines.decay;

import ionlines.decay.Path.Jump;
import ionlines.decay.Shape.Feature;
import ionlines.fit.Objective;
import ionlines.fit.Parameter;
import ionlines.linalg.Cholesky;
import ionlines.linalg.Matrices;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The likelihood of some shapes for the bins of one window; their amplitudes are solved for.
 *
 * <p>Parameters come in pairs: 2π·bin and decay, then π·drift and dephasing if either is in use, then each bend, each
 * jump's size and its time, then the end and its click. The second of a pair changes the bins by i times what the first
 * does, which halves the work. Those not in use are held by their bounds.
 */
final class WindowModel implements Objective<WindowModel.Solution> {
    /** Broader shapes cannot be told from the background. */
    static final double MAX_DECAY = 2 * Math.PI * 24;

    /** A jump or an end leaves at least this share of the record on its sides. */
    private static final double LEAST_TIME = 2 / MAX_DECAY;

    /** The click of a mirror image that is 50 bins away. A nearer one is in the window, and a line of its own. */
    private static final double MAX_CLICK = 1 / (2 * Math.PI * 50);

    /**
     * The linear part of a fit.
     *
     * @param rows for each shape, its whitened pattern and i times that
     * @param amplitudes for each shape, real and imaginary part, in units of the white noise
     */
    record Solution(
            WindowModel model,
            List<Shape> shapes,
            List<Patterns.Pattern> patterns,
            double[][] rows,
            Cholesky gram,
            double[] amplitudes,
            double[] residual)
            implements Point {
        @Override
        public double cost() {
            return Matrices.dot(residual, residual) / 2;
        }

        @Override
        public Slope slope() {
            return model.slope(this);
        }
    }

    private final Window window;
    private final List<Shape> start;
    private final int[] offsets;
    private final List<Parameter> parameters = new ArrayList<>();

    WindowModel(Window window, List<Shape> start) {
        this.window = window;
        this.start = start;
        offsets = new int[start.size() + 1];
        // Shapes may leave the window, to stand for a strong line just outside it.
        double reach = window.isWhole() ? 2 * window.binCount() : window.binCount();
        double middle = window.firstBin() + window.binCount() / 2.0;
        for (int j = 0; j < start.size(); j++) {
            Shape shape = start.get(j);
            declare("bin", 2 * Math.PI * shape.bin(), 2 * Math.PI * (middle - reach), 2 * Math.PI * (middle + reach));
            declare("decay", shape.decay(), 0, shape.damped() ? MAX_DECAY : 0);
            if (shape.isCurved()) {
                double mostDrift = shape.has(Feature.DRIFT) ? Math.PI * reach : 0;
                declare("drift", Math.PI * shape.drift(), -mostDrift, mostDrift);
                declare(
                        "dephasing",
                        shape.dephasing(),
                        0,
                        shape.has(Feature.DEPHASING) ? MAX_DECAY * MAX_DECAY / 2 : 0);
            }
            for (double bend : shape.path().bends()) {
                declareAlone("bend", bend, -4 * reach, 4 * reach);
            }
            for (Jump jump : shape.path().jumps()) {
                declareAlone("jump", jump.bins(), -reach, reach);
                declareAlone("time of jump", jump.time(), LEAST_TIME, 1 - LEAST_TIME);
            }
            if (shape.has(Feature.END)) {
                declare("end", shape.end(), LEAST_TIME, Math.nextDown(1.0));
                declare("click", shape.click(), -MAX_CLICK, MAX_CLICK);
            }
            offsets[j + 1] = parameters.size();
        }
    }

    private void declare(String name, double value, double low, double high) {
        parameters.add(Parameter.between(name, value, low, high));
    }

    private void declareAlone(String name, double value, double low, double high) {
        declare(name, value, low, high);
        declare("none", 0, 0, 0);
    }

    List<Parameter> parameters() {
        return parameters;
    }

    /** Returns the shapes where they start, within the bounds or not. */
    Solution atStart() {
        double[] values = new double[parameters.size()];
        Arrays.setAll(values, p -> parameters.get(p).start());
        return at(values);
    }

    /** Returns where the parameters of a shape begin; for the count of shapes, where they all end. */
    int offset(int shape) {
        return offsets[shape];
    }

    /** Returns where a shape's bend of that index is. Its jumps follow the last, with four places each. */
    int offsetOfBend(int shape, int index) {
        return offsets[shape] + (start.get(shape).isCurved() ? 4 : 2) + 2 * index;
    }

    int offsetOfJump(int shape, int index) {
        return offsetOfBend(shape, start.get(shape).path().bends().size()) + 4 * index;
    }

    /** Returns how each parameter of a shape's overtone follows the shape's own. */
    double[] overtoneFactors(int shape, int harmonic) {
        double[] factors = new double[offsets[shape + 1] - offsets[shape]];
        int beforeEnd = offsetOfJump(shape, start.get(shape).path().jumps().size()) - offsets[shape];
        int firstJump = offsetOfJump(shape, 0) - offsets[shape];
        for (int p = 0; p < factors.length; p++) {
            boolean isTime = p >= beforeEnd || (p >= firstJump && (p - firstJump) % 4 == 2);
            factors[p] = p % 2 == 0 && !isTime ? harmonic : p == beforeEnd + 1 ? 0 : 1;
        }
        return factors;
    }

    private Shape shapeAt(int j, double[] values) {
        Shape first = start.get(j);
        int at = offsets[j];
        Path path = new Path(values[at] / (2 * Math.PI), first.isCurved() ? values[at + 2] / Math.PI : 0);
        if (!first.path().isStraight()) {
            List<Double> bends = new ArrayList<>();
            while (bends.size() < first.path().bends().size()) {
                bends.add(values[offsetOfBend(j, bends.size())]);
            }
            List<Jump> jumps = new ArrayList<>();
            while (jumps.size() < first.path().jumps().size()) {
                int place = offsetOfJump(j, jumps.size());
                jumps.add(new Jump(values[place + 2], values[place]));
            }
            path = path.withBends(bends).withJumps(jumps);
        }
        boolean ended = first.has(Feature.END);
        return new Shape(
                path,
                first.damped(),
                values[at + 1],
                first.isCurved() ? values[at + 3] : 0,
                ended ? values[offsets[j + 1] - 2] : 1,
                ended ? values[offsets[j + 1] - 1] : 0);
    }

    @Override
    public Solution at(double[] values) {
        List<Shape> shapes = new ArrayList<>();
        List<Patterns.Pattern> patterns = new ArrayList<>();
        double[][] rows = new double[2 * start.size()][];
        window.work().spend(start.size(), window.binCount());
        for (int j = 0; j < start.size(); j++) {
            boolean curved = start.get(j).isCurved();
            Shape shape = shapeAt(j, values);
            shapes.add(shape);
            // A dephasing that has run into its bound may still come back.
            Shape drawn = curved && !shape.isCurved() ? shape.loosened(Feature.DEPHASING) : shape;
            patterns.add(window.patterns().of(drawn, window.firstBin(), window.binCount()));
            rows[2 * j] = window.whitened(patterns.get(j).value());
            rows[2 * j + 1] = Window.times(rows[2 * j], 0, 1);
        }
        Cholesky gram = Cholesky.ofSemidefinite(pairedGram(rows));
        double[] amplitudes = gram.solve(Matrices.apply(rows, window.data()));
        double[] residual = window.data().clone();
        for (int r = 0; r < rows.length; r++) {
            Matrices.addScaled(residual, -amplitudes[r], rows[r]);
        }
        return new Solution(this, shapes, patterns, rows, gram, amplitudes, residual);
    }

    private static double[][] pairedGram(double[][] rows) {
        return pairedProduct(rows, rows, true);
    }

    /** Returns A Bᵀ where each odd row is i times the row before it, which fixes half of the products. */
    private static double[][] pairedProduct(double[][] a, double[][] b, boolean symmetric) {
        double[][] product = Matrices.zeros(a.length, b.length);
        for (int i = 0; i < a.length; i += 2) {
            for (int j = 0; j < (symmetric ? i + 1 : b.length); j += 2) {
                setProduct(product, i, j, a[i], b[j]);
                if (symmetric) {
                    setPair(product, j, i, product[i][j], i == j ? 0 : -product[i][j + 1]);
                }
            }
        }
        return product;
    }

    /** Most of a search's time goes here. Separate sums keep the processor busy, because the JIT may not reorder one. */
    private static void setProduct(double[][] product, int i, int j, double[] a, double[] b) {
        double along = 0;
        double across = 0;
        double nextAlong = 0;
        double nextAcross = 0;
        int k = 0;
        for (; k + 3 < a.length; k += 4) {
            along += a[k] * b[k] + a[k + 1] * b[k + 1];
            across += a[k + 1] * b[k] - a[k] * b[k + 1];
            nextAlong += a[k + 2] * b[k + 2] + a[k + 3] * b[k + 3];
            nextAcross += a[k + 3] * b[k + 2] - a[k + 2] * b[k + 3];
        }
        if (k < a.length) {
            along += a[k] * b[k] + a[k + 1] * b[k + 1];
            across += a[k + 1] * b[k] - a[k] * b[k + 1];
        }
        setPair(product, i, j, along + nextAlong, across + nextAcross);
    }

    private static void setPair(double[][] matrix, int i, int j, double along, double across) {
        matrix[i][j] = along;
        matrix[i + 1][j + 1] = along;
        matrix[i][j + 1] = across;
        matrix[i + 1][j] = -across;
    }

    /** Returns the derivatives of the whitened bins by each parameter. */
    private double[][] derivatives(Solution solution) {
        double[][] rows = new double[parameters.size()][];
        for (int j = 0; j < start.size(); j++) {
            int at = offsets[j];
            for (double[] row : solution.patterns().get(j).derivatives().get()) {
                rows[at] = Window.times(row, solution.amplitudes()[2 * j], solution.amplitudes()[2 * j + 1]);
                at += 2;
            }
        }
        for (int p = 0; p < rows.length; p += 2) {
            rows[p + 1] = Window.times(window.whitened(rows[p]), 0, 1);
        }
        return rows;
    }

    /**
     * Returns the covariance of all parameters, followed by the amplitudes. Those not in use have none.
     *
     * @param further what other windows tell about the parameters; may be empty
     */
    double[][] covariance(Solution solution, double[][] further) {
        double[][] all = Arrays.copyOf(derivatives(solution), parameters.size() + solution.rows().length);
        System.arraycopy(solution.rows(), 0, all, parameters.size(), solution.rows().length);
        double[][] information = pairedGram(all);
        for (int p = 0; p < further.length; p++) {
            Matrices.addScaled(information[p], 1, Arrays.copyOf(further[p], all.length));
        }
        for (int p = 0; p < parameters.size(); p++) {
            if (parameters.get(p).lower() == parameters.get(p).upper()) {
                for (int q = 0; q < all.length; q++) {
                    information[p][q] = 0;
                    information[q][p] = 0;
                }
                information[p][p] = 1e100;
            }
        }
        return Cholesky.ofSemidefinite(information).inverse();
    }

    /** Kaufman's form of variable projection. */
    private Slope slope(Solution solution) {
        double[][] rows = derivatives(solution);
        double[][] information = pairedGram(rows);
        double[][] taken = pairedProduct(rows, solution.rows(), false);
        for (int p = 0; p < taken.length; p += 2) {
            taken[p] = solution.gram().whiten(taken[p]);
            taken[p + 1] = Window.times(taken[p], 0, 1);
        }
        double[][] absorbed = pairedGram(taken);
        double[] gradient = Matrices.apply(rows, solution.residual());
        Matrices.scale(gradient, -1);
        for (int p = 0; p < rows.length; p++) {
            Matrices.addScaled(information[p], -1, absorbed[p]);
        }
        return new Slope(gradient, information);
    }
}
