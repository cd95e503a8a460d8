package ionlines.motion;

import ionlines.dsp.Segments;
import ionlines.dsp.Widths;
import ionlines.linalg.Cholesky;
import ionlines.linalg.Matrices;
import ionlines.retrieval.FoundLine;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Wiener's filter against still lines. Unlike a cut of their bins, it also takes out what they leak to the others. */
final class Notch {
    /** Tones this far apart can make up any signal of one segment's length. */
    private static final double STEP_BINS = 0.5;

    private static final double REACH_SIGMAS = 5;

    private Notch() {}

    /** Returns a copy of the scene's segments without the lines. */
    static Segments without(Scene scene, List<FoundLine> lines) {
        List<double[]> rows = new ArrayList<>();
        lines.forEach(line -> addTones(line, scene.floor(), rows));
        double[][] tones = rows.toArray(double[][]::new);
        double[][] information = Matrices.gram(tones);
        for (int t = 0; t < tones.length; t++) {
            information[t][t] += 1;
        }
        Cholesky solver = Cholesky.ofSemidefinite(information);
        return new Segments(scene.segments().filtered(bins -> {
            double[] amplitudes = solver.solve(Matrices.apply(tones, bins));
            for (int t = 0; t < tones.length; t++) {
                Matrices.addScaled(bins, -amplitudes[t], tones[t]);
            }
        }));
    }

    /** Adds the unwindowed bins of tones that together have the line's power over the floor, and its width. */
    private static void addTones(FoundLine line, double[] floor, List<double[]> rows) {
        double sigma = Math.hypot(line.fwhmBins() / Widths.FWHM_PER_SIGMA, line.binSigma()) + 1e-6;
        double step = Math.min(1, STEP_BINS / sigma);
        int reach = (int) Math.min(floor.length, REACH_SIGMAS / step);
        for (int i = -reach; i <= reach; i++) {
            double bin = line.bin() + i * step * sigma;
            double share = step * Math.exp(-Math.pow(i * step, 2) / 2) / Math.sqrt(2 * Math.PI);
            double size = Math.sqrt(share * line.power() / floor[(int) line.bin()]);
            double[] row = new double[floor.length];
            double sine = Math.sin(Math.PI * bin) / Math.PI;
            Arrays.setAll(row, k -> size * (Math.abs(bin - k) < 1e-6 ? 1 : sine / (bin - k)));
            rows.add(row);
        }
    }
}
