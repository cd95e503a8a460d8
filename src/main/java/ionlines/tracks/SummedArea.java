package ionlines.tracks;

import ionlines.counting.Filling;
import ionlines.linalg.Matrices;
import ionlines.linalg.Medians;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** The decay of a species' area, summed over its fillings frame by frame. It needs no count of the ions. */
final class SummedArea {
    /** The sum ends where the lines that were too weak to be found could be this share of it. */
    private static final double MOST_UNSEEN_SHARE = 0.03;

    /** The median size of a second difference of Gaussian noise, in its deviations. */
    private static final double MEDIAN_BEND = 0.6745 * Math.sqrt(6);

    private static final double LEAST_ERROR = 1e-4;

    private SummedArea() {}

    static Optional<DecayFit> fit(List<Filling> fillings) {
        double weakest = fillings.stream().mapToDouble(Filling::weakest).min().orElse(0);
        int frames = fillings.stream().mapToInt(Filling::frames).max().orElse(0);
        // For each frame since the watch began: the fillings, their time, their powers before and now, and the unseen.
        double[][] sums = Matrices.zeros(frames, 5);
        for (Filling filling : fillings) {
            double before = filling.powers()[filling.firstWatched() - 1];
            for (int frame = filling.firstWatched(), step = 0; frame < filling.frames(); frame++, step++) {
                double now = Double.isNaN(filling.powers()[frame]) ? before : filling.powers()[frame];
                Matrices.addScaled(
                        sums[step], 1, new double[] {1, filling.durationS(frame), before, now, now > 0 ? 0 : weakest});
                before = now;
            }
        }
        // Each step is taken from the fillings that last through it, since they may end at different times.
        List<double[]> course = new ArrayList<>(List.of(new double[] {0, 1}));
        for (double[] sum : sums) {
            if (!(sum[2] > 0 && sum[4] < MOST_UNSEEN_SHARE * sum[3])) {
                break;
            }
            double[] last = course.get(course.size() - 1);
            course.add(new double[] {last[0] + sum[1] / sum[0], last[1] * sum[3] / sum[2]});
        }
        double error =
                scatter(course.stream().mapToDouble(point -> Math.log(point[1])).toArray());
        return DecayFit.of(course.stream()
                .map(point -> new DecayFit.Point(point[0], point[1], error * point[1]))
                .toList());
    }

    private static double scatter(double[] logs) {
        double[] bends = IntStream.range(2, logs.length)
                .mapToDouble(i -> Math.abs(logs[i] - 2 * logs[i - 1] + logs[i - 2]))
                .toArray();
        return Math.max(LEAST_ERROR, bends.length == 0 ? 0 : Medians.of(bends, 0, bends.length) / MEDIAN_BEND);
    }
}
