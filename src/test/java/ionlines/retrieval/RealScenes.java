package ionlines.retrieval;

import static ionlines.retrieval.Scene.bell;

import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/** Floors and lines as real rings have them. */
final class RealScenes {
    private RealScenes() {}

    private static double step(double x, double edgeBins) {
        return (1 + Math.tanh(x / edgeBins)) / 2;
    }

    private static double ratio(double db) {
        return Math.pow(10, db / 10);
    }

    /** Returns a gain over 4096 bins. {@code bins} is the length of an edge or a period, or the width of a notch. */
    static DoubleUnaryOperator gain(String kind, double db, double bins) {
        return switch (kind) {
            case "shelf" -> k -> ratio(db * (step(k - 3030, bins) - step(k - 3690, bins)));
            case "step" -> k -> ratio(db * step(k - 1203.3, bins));
            case "notch" -> k -> 1 - (1 - ratio(-db)) / (1 + Math.pow((k - 1203.3) / bins, 2));
            case "ripple" -> k -> ratio(db / 2 * Math.sin(2 * Math.PI * k / bins));
            case "skirts" -> k -> ratio(-db * (step(300 - k, bins) + step(k - 3800, bins)));
            case "channel" -> k -> ratio(db * (step(k - 1203.3, bins) - step(k - 2900, bins)));
            case "hump" -> k -> 1 + (ratio(db) - 1) * bell(k - 3300, bins / 2.355);
            case "even" -> k -> 1;
            default -> throw new IllegalArgumentException(kind);
        };
    }

    /** Five lines from 1 to 35 dB on a resonance, with all behind the given gain. */
    static Scene fiveLines(DoubleUnaryOperator gain, int averages, long seed) {
        Scene scene = new Scene(4096, averages, seed)
                .floor(k -> (1 + 10 / (1 + Math.pow((k - 2048) / 490, 2))) * gain.applyAsDouble(k));
        double[][] lines = {{820, 3}, {1560, 10}, {2140, 35}, {2620, 1}, {3360, 20}};
        for (double[] line : lines) {
            scene.gaussian(line[0] + scene.uniform(-25, 25), 1.25, line[1]);
        }
        return scene;
    }

    /** Returns a line shape of about unit height. {@code bins} is the length of its tail, or its half width. */
    static DoubleUnaryOperator profile(String kind, double bins) {
        return switch (kind) {
            case "cooled" -> x -> bell(x, 2.5) + 0.15 * Math.exp(Math.min(x, 0) / bins) * step(-x, 2.5);
            case "isochronous" -> oneSided(bins);
            case "skewed" -> x -> x < 0 ? bell(x, bins / 3) : Math.exp(-x / bins);
            case "humps" ->
                x -> bell(x + bins, bins / 4) + 0.8 * bell(x - bins, bins / 4) + 0.35 * bell(x, 0.75 * bins);
            case "halo" -> x -> bell(x, bins / 3) + 0.05 * bell(x, bins);
            case "cusp" -> x -> Math.exp(-Math.abs(x) / bins);
            case "flat" -> x -> step(x + bins, 0.5) * step(bins - x, 0.5);
            case "wedge" -> x -> step(x + bins, 0.5) * Math.max(0, 1 - x / bins) / 2;
            case "lorentzian" -> x -> 1 / (1 + x * x / (bins * bins));
            default -> throw new IllegalArgumentException(kind);
        };
    }

    /** The frequency goes with the square of a normal deviate, and the whole is blurred. */
    private static DoubleUnaryOperator oneSided(double bins) {
        double[] table = IntStream.rangeClosed(0, (int) (8 * (25 * bins + 12)))
                .mapToDouble(i -> IntStream.range(0, 300)
                                .mapToDouble(j -> bell((j + 0.5) / 60, 1)
                                        * bell(10 - i / 8.0 + bins * Math.pow((j + 0.5) / 60, 2), 1.6))
                                .sum()
                        / 35)
                .toArray();
        return x -> {
            double at = 8 * (10 - x);
            int i = (int) at;
            return at < 0 || i + 1 >= table.length ? 0 : table[i] + (at - i) * (table[i + 1] - table[i]);
        };
    }

    /** An isochronous setting: lines of a few harmonics, whose widths grow with their distance from the tuned one. */
    static Scene crowd(int length, int lines, long seed) {
        Scene scene = new Scene(length, 128, seed).floor(k -> 1 + 8 / (1 + Math.pow((k / length - 0.42) / 0.19, 2)));
        for (int i = 0; i < lines; i++) {
            double away = scene.uniform(-1, 1);
            double sigma = Math.hypot(1, 22 * away);
            double bin = length * (0.25 + 0.25 * (i % 3) + 0.22 * away);
            scene.gaussian(bin, sigma, scene.uniform(-2, 30) - 10 * Math.log10(sigma));
        }
        return scene;
    }
}
