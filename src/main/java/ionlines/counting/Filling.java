package ionlines.counting;

import ionlines.linalg.Matrices;
import ionlines.linalg.Medians;
import java.util.Arrays;
import java.util.stream.DoubleStream;

/**
 * The power of one species in each frame of one filling.
 *
 * @param edgesS the start of the first frame, and then the end of each
 * @param powers zero where the frame gave no line, and not a number where it says nothing
 * @param threshold the power from which a line would have been found, if that is known to be under all that were
 */
public record Filling(double[] edgesS, double[] powers, double threshold) {
    /** The median of so many lines is safe from a beat's crest. */
    private static final int LEVEL_FRAMES = 5;

    /** A line that was found would still have been with this share of its power. */
    private static final double FOUND_SHARE = 0.95;

    public int frames() {
        return powers.length;
    }

    public double durationS(int frame) {
        return edgesS[frame + 1] - edgesS[frame];
    }

    /**
     * Returns the frame after its second line. Ions count from there, so that neither a line of noise nor the chance of
     * being found shortens or lengthens their lives.
     */
    public int firstWatched() {
        int frame = 0;
        for (int lines = 0; frame < frames() && lines < 2; frame++) {
            lines += powers[frame] > 0 ? 1 : 0;
        }
        return frame;
    }

    public boolean isWatched() {
        return firstWatched() < frames();
    }

    DoubleStream seen() {
        return Arrays.stream(powers).filter(power -> power > 0);
    }

    /** Returns the least power that would surely have given a line. */
    public double weakest() {
        return seen().map(power -> FOUND_SHARE * power)
                .reduce(threshold > 0 ? threshold : Double.POSITIVE_INFINITY, Math::min);
    }

    /** Returns its highest lasting power. */
    double level() {
        return Matrices.max(Medians.running(seen().toArray(), LEVEL_FRAMES / 2));
    }

    /** Returns it in frames that are so many times as long. */
    Filling coarser(int factor) {
        double[] edges = new double[(frames() + factor - 1) / factor + 1];
        double[] means = new double[edges.length - 1];
        Arrays.setAll(edges, i -> edgesS[Math.min(frames(), i * factor)]);
        Arrays.setAll(
                means,
                i -> Arrays.stream(powers, i * factor, Math.min(frames(), (i + 1) * factor))
                        .filter(Double::isFinite)
                        .average()
                        .orElse(Double.NaN));
        return new Filling(edges, means, threshold / factor);
    }
}
