package ionlines.decay;

import ionlines.linalg.Cholesky;
import ionlines.linalg.Matrices;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;

/**
 * Reads a strong ion's path from its phase, block by block. Matched filters try one jump at a time, and settle for a
 * compromise where there are two, or a bend. In the phase, all of these are a linear fit.
 */
final class PhaseTrace {
    static final int MAX_JUMPS = 4;
    static final int MAX_BENDS = 3;

    private static final int POWERS = 3 + MAX_BENDS;
    private static final int SWEEPS = 1;

    /** A fit of the phases, with jumps where these blocks begin. */
    private record Trace(int bends, List<Integer> knots, double[] coefficients, double cost) {}

    private final Shape near;
    private final Prices prices;
    private final int count;

    /** The products of all terms with each other, and with the phases: the powers of time, and then each jump. */
    private final double[][] gram;

    private final double[] along;
    private final double squares;

    /**
     * Unwraps the phase.
     *
     * @param near a shape from which the ion's phase departs by less than half a turn in a block
     * @param blocks the signal with that shape's path taken out, over its life, in units of each block's noise
     */
    PhaseTrace(Shape near, double[] blocks, Prices prices) {
        this.near = near;
        this.prices = prices;
        count = blocks.length / 2;
        double[] phasesRad = new double[count];
        double[][] terms = Matrices.zeros(POWERS + count, count);
        double rad = 0;
        double step = 0;
        for (int j = 0; j < count; j++) {
            double time = (j + 0.5) / count * near.end();
            double weight = Math.hypot(blocks[2 * j], blocks[2 * j + 1]);
            // Half of the last step is expected again, which follows a frequency that is off without running away.
            double expected = j > 1 ? step / 2 : 0;
            step = expected
                    + Math.IEEEremainder(Math.atan2(blocks[2 * j + 1], blocks[2 * j]) - rad - expected, 2 * Math.PI);
            rad += step;
            phasesRad[j] = weight * (rad + near.path().phaseRad(time) - 2 * Math.PI * near.bin() * time);
            for (int order = 0; order < POWERS; order++) {
                terms[order][j] = weight * (order == 0 ? 1 : 2 * Math.PI * Math.pow(time, order) / order);
            }
            for (int block = 0; block <= j; block++) {
                terms[POWERS + block][j] = 2 * Math.PI * weight * (time - knotTime(block));
            }
        }
        gram = Matrices.gram(terms);
        along = Matrices.apply(terms, phasesRad);
        squares = Matrices.dot(phasesRad, phasesRad);
    }

    /** Returns the shape along the path that has the best score. */
    Shape best() {
        Trace best = trace(0, List.of());
        for (int bends = 0; bends <= MAX_BENDS; bends++) {
            Trace trace = trace(bends, List.of());
            best = score(trace) < score(best) ? trace : best;
            // More cannot win once their price alone is beyond the best score.
            while (trace.knots().size() < MAX_JUMPS && price(trace) + count / 4.0 + Prices.DRIFT_NATS < score(best)) {
                trace = withBestKnot(bends, trace.knots());
                for (int i = 0;
                        i < SWEEPS * trace.knots().size() && trace.knots().size() > 1;
                        i++) {
                    trace = withBestKnot(
                            bends, trace.knots().subList(1, trace.knots().size()));
                }
                best = score(trace) < score(best) ? trace : best;
            }
        }
        return shape(best);
    }

    /** The grid of the jumps leaves a misfit of its own, which must not buy further terms. */
    private double score(Trace trace) {
        double noise = count / 2.0;
        return (trace.cost() < noise ? trace.cost() : noise * (1 + Math.log(trace.cost() / noise))) + price(trace);
    }

    private double price(Trace trace) {
        return prices.of(shape(trace));
    }

    private Shape shape(Trace trace) {
        double[] c = trace.coefficients();
        Path path = new Path(near.bin() + c[1], c[2])
                .withBends(Arrays.stream(c, 3, 3 + trace.bends()).boxed().toList());
        for (int i = 0; i < trace.knots().size(); i++) {
            path = path.plus(new Path.Jump(knotTime(trace.knots().get(i)), c[3 + trace.bends() + i]));
        }
        return near.along(path).loosened(Shape.Feature.DRIFT);
    }

    private double knotTime(int block) {
        return block * near.end() / count;
    }

    private Trace withBestKnot(int bends, List<Integer> others) {
        Trace best = null;
        for (int block = 2; block < count - 1; block++) {
            if (!others.contains(block)) {
                List<Integer> knots = new ArrayList<>(others);
                knots.add(block);
                Trace trace = trace(bends, knots);
                best = best == null || trace.cost() < best.cost() ? trace : best;
            }
        }
        return Objects.requireNonNull(best);
    }

    private Trace trace(int bends, List<Integer> knots) {
        int[] used = new int[3 + bends + knots.size()];
        Arrays.setAll(used, i -> i < 3 + bends ? i : POWERS + knots.get(i - 3 - bends));
        double[][] normal = Matrices.zeros(used.length, used.length);
        double[] right = new double[used.length];
        for (int i = 0; i < used.length; i++) {
            right[i] = along[used[i]];
            for (int k = 0; k < used.length; k++) {
                normal[i][k] = gram[used[i]][used[k]];
            }
        }
        double[] coefficients = Cholesky.ofSemidefinite(normal).solve(right);
        return new Trace(bends, knots, coefficients, Math.max(0, squares - Matrices.dot(coefficients, right)) / 2);
    }
}
