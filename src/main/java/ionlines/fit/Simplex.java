package ionlines.fit;

import java.util.Arrays;
import java.util.Comparator;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** Minimises a χ² without its derivatives (Nelder and Mead, Comput. J. 7, 308, 1965). */
public final class Simplex {
    /** The search ends with a step that changes no corner's χ² by more than this, or than the share below. */
    private static final double TOLERANCE = 0.05;

    private static final double RELATIVE_TOLERANCE = 1e-4;
    private static final int MOST_STEPS = 1000;
    private static final Comparator<Corner> BEST_FIRST = Comparator.comparingDouble(Corner::cost);

    private record Corner(double[] point, double cost) {}

    private final ToDoubleFunction<double[]> cost;
    private final int size;

    /** Takes a function of {@code size} parameters. */
    public Simplex(ToDoubleFunction<double[]> cost, int size) {
        this.cost = cost;
        this.size = size;
    }

    /** Returns the lowest point found, starting from the origin with edges of the given length. */
    public double[] minimum(double edge) {
        Corner[] corners = new Corner[size + 1];
        Arrays.setAll(
                corners,
                c -> at(IntStream.range(0, size)
                        .mapToDouble(i -> i < c ? edge : 0)
                        .toArray()));
        Arrays.sort(corners, BEST_FIRST);
        for (int step = 0; step < MOST_STEPS; step++) {
            Corner[] before = corners.clone();
            move(corners);
            Arrays.sort(corners, BEST_FIRST);
            if (IntStream.rangeClosed(0, size).allMatch(c -> settled(before[c].cost(), corners[c].cost()))) {
                break;
            }
        }
        return corners[0].point();
    }

    private void move(Corner[] corners) {
        double[] centroid = new double[size];
        Arrays.setAll(
                centroid,
                i -> Arrays.stream(corners, 0, size)
                                .mapToDouble(c -> c.point()[i])
                                .sum()
                        / size);
        Corner worst = corners[size];
        Corner reflected = between(centroid, worst, -1);
        if (reflected.cost() < corners[0].cost()) {
            Corner expanded = between(centroid, reflected, 2);
            corners[size] = expanded.cost() < reflected.cost() ? expanded : reflected;
        } else if (reflected.cost() < corners[size - 1].cost()) {
            corners[size] = reflected;
        } else {
            Corner better = reflected.cost() < worst.cost() ? reflected : worst;
            Corner contracted = between(centroid, better, 0.5);
            if (contracted.cost() < better.cost()) {
                corners[size] = contracted;
            } else {
                for (int c = 1; c <= size; c++) {
                    corners[c] = between(corners[0].point(), corners[c], 0.5);
                }
            }
        }
    }

    private Corner between(double[] from, Corner to, double share) {
        double[] point = new double[size];
        Arrays.setAll(point, i -> from[i] + share * (to.point()[i] - from[i]));
        return at(point);
    }

    private Corner at(double[] point) {
        return new Corner(point, cost.applyAsDouble(point));
    }

    private static boolean settled(double before, double after) {
        return Math.abs(before - after) <= Math.max(TOLERANCE, RELATIVE_TOLERANCE * Math.abs(before));
    }
}
