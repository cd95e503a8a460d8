package ionlines.denoise;

import ionlines.linalg.Arguments;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A local maximum of a denoised spectrum.
 *
 * @param prominence its height over the higher of the two valleys beside it
 * @param width its span at half that, in points
 */
public record Bump(int index, double prominence, double width) {
    private static final double OUTSTANDING = 2;
    private static final int FEW = 8;

    /** Returns the prominence-to-width ratio. */
    public double pwr() {
        return prominence / width;
    }

    /** Returns every local maximum, by falling ratio. */
    public static List<Bump> all(double[] curve) {
        Arguments.requireFinite("curve", curve);
        List<Bump> bumps = new ArrayList<>();
        for (int i = 1; i + 1 < curve.length; i++) {
            if (curve[i] > curve[i - 1] && curve[i] >= curve[i + 1]) {
                double prominence = curve[i] - Math.max(valley(curve, i, -1), valley(curve, i, 1));
                double half = curve[i] - prominence / 2;
                double width = Crossing.from(curve, i, 1, half) - Crossing.from(curve, i, -1, half);
                if (prominence > 0 && width > 0) {
                    bumps.add(new Bump(i, prominence, width));
                }
            }
        }
        bumps.sort(Comparator.comparingDouble(Bump::pwr).reversed());
        return bumps;
    }

    /** Returns the first few maxima, and all others whose ratio is twice the median. The paper picks them by eye. */
    public static List<Bump> outstanding(double[] curve) {
        List<Bump> all = all(curve);
        return IntStream.range(0, all.size())
                .filter(i -> i < FEW
                        || all.get(i).pwr()
                                >= OUTSTANDING * all.get(all.size() / 2).pwr())
                .mapToObj(all::get)
                .toList();
    }

    private static double valley(double[] curve, int summit, int step) {
        int at = summit;
        while (at + step >= 0 && at + step < curve.length && curve[at + step] <= curve[at]) {
            at += step;
        }
        return curve[at];
    }
}
