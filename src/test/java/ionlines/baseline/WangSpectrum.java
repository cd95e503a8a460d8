package ionlines.baseline;

import ionlines.denoise.Denoiser;
import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * A spectrum after Wang et al. 2022, over x from 0 to 100, with the Gaussian peaks of its Table 1 or 3. The baselines are
 * this project's own. The signal-to-noise ratio is the clean spectrum's mean square over the noise's.
 */
record WangSpectrum(double[] y, double[] truth) {
    private static final double[][] TABLE_1 = {
        {10, 9, 0.7},
        {2, 20, 0.3},
        {5, 22, 0.1},
        {15, 40, 0.2},
        {3, 49, 0.2},
        {2, 52, 0.1},
        {20, 60, 0.6},
        {14, 70, 0.5}
    };
    private static final double[][] TABLE_3_E = {{6, 24, 0.3}, {10, 35, 0.4}, {20, 50, 0.2}};

    static WangSpectrum of(String shape, double snrDb, int points, double peakScale, long seed) {
        double[] truth = new double[points];
        double[] peaks = new double[points];
        double squares = 0;
        for (int i = 0; i < points; i++) {
            double x = 100.0 * i / points;
            double u = (x - 35) / 7;
            truth[i] = switch (shape) {
                case "linear" -> 2 + 0.05 * x;
                case "sinusoidal" -> 4 + 2 * Math.sin(0.08 * x);
                default -> 1 + 12 * Math.exp(-(u + Math.exp(-u)) / 2);
            };
            for (double[] peak : shape.equals("hump") ? TABLE_3_E : TABLE_1) {
                peaks[i] += peak[0] * Math.exp(-Math.pow((x - peak[1]) / peak[2], 2) / 2);
            }
            squares += Math.pow(truth[i] + peaks[i], 2);
        }
        double sigma = Math.sqrt(squares / points) * Math.pow(10, -snrDb / 20);
        Random random = new Random(seed);
        Arrays.setAll(peaks, i -> truth[i] + peakScale * peaks[i] + sigma * random.nextGaussian());
        return new WangSpectrum(peaks, truth);
    }

    double rSquared(double[] baseline) {
        double misfit = IntStream.range(0, y.length)
                .mapToDouble(i -> Math.pow(baseline[i] - truth[i], 2))
                .sum();
        double mean = Arrays.stream(truth).average().orElseThrow();
        return 1
                - misfit
                        / Arrays.stream(truth).map(t -> (t - mean) * (t - mean)).sum();
    }

    double automatic(Baseline.Method method) {
        return rSquared(new Baseline(method, OptionalDouble.empty(), Denoiser.AUTOMATIC).of(y));
    }

    double bestScanned(Baseline.Method method) {
        return IntStream.rangeClosed(8, 26)
                .mapToDouble(half -> rSquared(
                        new Baseline(method, OptionalDouble.of(Math.pow(10, half / 2.0)), Denoiser.AUTOMATIC).of(y)))
                .max()
                .orElseThrow();
    }
}
