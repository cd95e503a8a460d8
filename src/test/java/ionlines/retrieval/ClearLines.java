package ionlines.retrieval;

import ionlines.dsp.BinNoise;
import ionlines.dsp.Fft;
import ionlines.retrieval.Scene.Truth;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Picks the true lines that no search has an excuse to miss. It knows the truth, and fits nothing. */
final class ClearLines {
    /** Four times what a line needs to be detected. */
    private static final double CLEAR_NATS = 50;

    private static final int POINTS_PER_BIN = 8;

    private ClearLines() {}

    /** Returns those that stand alone, and that the frame without its nuisance is far likelier with than without. */
    static List<Truth> of(Draw draw) {
        Scene scene = draw.scene();
        double[] power = scene.frame(Nuisance.sum(draw.beam(), draw.noise())).power();
        double[] kernel = kernel(scene);
        List<double[]> lines =
                scene.truths.stream().map(truth -> seen(truth, kernel)).toList();
        double[] all = lines.stream()
                .reduce(
                        IntStream.range(0, scene.length)
                                .mapToDouble(scene::floorAt)
                                .toArray(),
                        Nuisance::sum);
        double shape = new BinNoise(scene.window(), scene.averages).shapePerBin();
        List<Truth> clear = new ArrayList<>();
        for (int i = 0; i < lines.size(); i++) {
            Truth truth = scene.truths.get(i);
            double[] own = lines.get(i);
            double nats = shape
                    * IntStream.range(0, scene.length)
                            .filter(k -> Math.abs(k - truth.bin()) < 3 * truth.sigmaBins() + 3)
                            .mapToDouble(k ->
                                    power[k] / (all[k] - own[k]) - power[k] / all[k] + Math.log1p(-own[k] / all[k]))
                            .sum();
            if (nats > CLEAR_NATS
                    && scene.truths.stream()
                                    .filter(other -> overlap(truth, other))
                                    .count()
                            == 1) {
                clear.add(truth);
            }
        }
        return clear;
    }

    private static boolean overlap(Truth a, Truth b) {
        return Math.abs(a.bin() - b.bin()) < 4 * (a.sigmaBins() + b.sigmaBins()) + 6;
    }

    /** Returns the share of a tone's power that a bin gets, by their distance. */
    private static double[] kernel(Scene scene) {
        double[] window = scene.window().samples(scene.length);
        double[] padded = new double[2 * POINTS_PER_BIN * scene.length];
        IntStream.range(0, scene.length).forEach(n -> padded[2 * n] = window[n]);
        new Fft(padded.length / 2).forward(padded);
        double norm = scene.length
                * IntStream.range(0, scene.length)
                        .mapToDouble(n -> window[n] * window[n])
                        .sum();
        return IntStream.range(0, padded.length / 2)
                .mapToDouble(i -> (padded[2 * i] * padded[2 * i] + padded[2 * i + 1] * padded[2 * i + 1]) / norm)
                .toArray();
    }

    /** Returns what a line adds to each bin: its profile through the main lobe, and the window's leakage further out. */
    private static double[] seen(Truth truth, double[] kernel) {
        int lobe = 6 * POINTS_PER_BIN;
        return IntStream.range(0, kernel.length / POINTS_PER_BIN)
                .mapToDouble(k -> {
                    int away = (int) Math.round(Math.abs(k - truth.bin()) * POINTS_PER_BIN);
                    double leaked = truth.power() * kernel[away];
                    if (truth.sigmaBins() == 0) {
                        return leaked;
                    }
                    if (away > 2 * lobe + 20 * truth.sigmaBins() * POINTS_PER_BIN) {
                        return leaked + truth.density().applyAsDouble(k);
                    }
                    double sum = away > lobe ? leaked : 0;
                    for (int j = -lobe; j <= lobe; j++) {
                        sum += kernel[Math.abs(j)]
                                * truth.density().applyAsDouble(k + (double) j / POINTS_PER_BIN)
                                / POINTS_PER_BIN;
                    }
                    return sum;
                })
                .toArray();
    }
}
