package ionlines.counting;

import ionlines.linalg.Matrices;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;

/**
 * The ions of one species in one filling.
 *
 * @param powers of its frames, in units of one ion
 * @param fromS when the watch began, with {@code ions} in the line
 * @param steps by rising time
 */
public record Staircase(Filling powers, double fromS, int ions, List<Step> steps) {
    /** The chance that a Gaussian lies over one deviation to one side. */
    static final double TAIL = 0.158655;

    /** A decay or an arrival, and the ions that are there afterwards. */
    public record Step(double atS, double sigmaS, boolean decay, int ions) {}

    /** Takes the chance of each number at each watched edge, and follows their median. */
    static Staircase of(Filling filling, double unit, double[][] chances) {
        double[] edgesS = Arrays.copyOfRange(filling.edgesS(), filling.firstWatched(), filling.frames() + 1);
        // From here on, they are the chances of so many or more.
        for (double[] edge : chances) {
            for (int n = edge.length - 2; n >= 0; n--) {
                edge[n] += edge[n + 1];
            }
        }
        int[] medians = Arrays.stream(chances)
                .mapToInt(edge -> (int) Arrays.stream(edge)
                        .skip(1)
                        .filter(chance -> chance > 0.5)
                        .count())
                .toArray();
        List<Step> steps = new ArrayList<>();
        for (int t = 1; t < medians.length; t++) {
            boolean decay = medians[t] < medians[t - 1];
            for (int ions = medians[t - 1]; ions != medians[t]; ) {
                ions += decay ? -1 : 1;
                int upper = decay ? ions + 1 : ions;
                IntToDoubleFunction done = edge -> decay ? 1 - chances[edge][upper] : chances[edge][upper];
                double spanS = crossing(done, 1 - TAIL, t, edgesS) - crossing(done, TAIL, t, edgesS);
                steps.add(new Step(crossing(done, 0.5, t, edgesS), spanS / 2, decay, ions));
            }
        }
        double[] powers = filling.powers().clone();
        Matrices.scale(powers, 1 / unit);
        return new Staircase(
                new Filling(filling.edgesS(), powers, filling.threshold() / unit), edgesS[0], medians[0], steps);
    }

    /** Returns when a chance that rises around an edge passes a level, or else the end at which it comes nearest. */
    private static double crossing(IntToDoubleFunction chance, double level, int near, double[] edgesS) {
        int edge = near;
        while (edge + 1 < edgesS.length && chance.applyAsDouble(edge) < level) {
            edge++;
        }
        while (edge > 1 && chance.applyAsDouble(edge - 1) > level) {
            edge--;
        }
        double before = chance.applyAsDouble(edge - 1);
        double share = (level - before) / Math.max(1e-12, chance.applyAsDouble(edge) - before);
        return edgesS[edge - 1] + Math.max(0, Math.min(1, share)) * (edgesS[edge] - edgesS[edge - 1]);
    }

    public long decays() {
        return steps.stream().filter(Step::decay).count();
    }
}
