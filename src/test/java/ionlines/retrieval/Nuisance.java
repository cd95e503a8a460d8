package ionlines.retrieval;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/** What rings and receivers do to a frame, leaving each line's mean frequency and power as they are. Samples are I and Q in turn. */
final class Nuisance {
    private Nuisance() {}

    /** Returns the beam and the noise together, as the receiver would give them. */
    static double[] applied(String kind, Scene scene, double[] beam, double[] noise) {
        double size = scene.uniform(0, 1);
        return switch (kind) {
            case "none" -> sum(beam, noise);
            case "wander" -> sum(wandering(scene, beam, 0.05 * Math.pow(40, size)), noise);
            case "late" -> sum(modulated(beam, t -> t > 0.1 + 0.5 * size ? 1 : 0), noise);
            case "dying" -> sum(modulated(beam, t -> Math.exp(-(0.5 + 3.5 * size) * t)), noise);
            case "gain" -> modulated(sum(beam, noise), t -> 1 + (size - 0.5) * 0.4 * (t - 0.5));
            case "offset" -> offset(sum(beam, noise), scene.floorAt(scene.length / 2.0) * Math.pow(10, 1 + 3 * size));
            case "mirror" -> unbalanced(sum(beam, noise), 0.005 + 0.05 * size);
            case "pulses" -> pulsed(scene, sum(beam, noise), 1 + (int) (3 * size));
            default -> throw new IllegalArgumentException(kind);
        };
    }

    static double[] sum(double[] a, double[] b) {
        return IntStream.range(0, a.length).mapToDouble(i -> a[i] + b[i]).toArray();
    }

    /** Q has another gain than I, which gives each line an image. */
    private static double[] unbalanced(double[] samples, double share) {
        return IntStream.range(0, samples.length)
                .mapToDouble(i -> samples[i] * (i % 2 == 0 ? 1 + share / 2 : 1 - share / 2))
                .toArray();
    }

    /** The power follows the given course over the time from 0 to 1. */
    private static double[] modulated(double[] samples, DoubleUnaryOperator course) {
        double[] power = IntStream.range(0, samples.length / 2)
                .mapToDouble(n -> course.applyAsDouble(2.0 * n / samples.length))
                .toArray();
        double mean = Arrays.stream(power).average().orElseThrow();
        return IntStream.range(0, samples.length)
                .mapToDouble(i -> samples[i] * Math.sqrt(power[i / 2] / mean))
                .toArray();
    }

    /** A slope and one swing of the frequency. The phase ends where it began, so the mean frequency stays. */
    private static double[] wandering(Scene scene, double[] beam, double bins) {
        double slope = scene.uniform(-2, 2) * bins;
        double swing = scene.uniform(-0.5, 0.5) * bins;
        double[] moved = new double[beam.length];
        for (int i = 0; i < beam.length; i += 2) {
            double t = (double) i / beam.length;
            double rad = scene.averages * (Math.PI * slope * t * (t - 1) + swing * Math.sin(2 * Math.PI * t));
            moved[i] = beam[i] * Math.cos(rad) - beam[i + 1] * Math.sin(rad);
            moved[i + 1] = beam[i] * Math.sin(rad) + beam[i + 1] * Math.cos(rad);
        }
        return moved;
    }

    private static double[] offset(double[] samples, double power) {
        return Arrays.stream(samples).map(v -> v + Math.sqrt(power / 2)).toArray();
    }

    /** A kicker's pulses ring down within a few samples, from twelve times the rms. */
    private static double[] pulsed(Scene scene, double[] samples, int pulses) {
        double height = 12
                * Math.sqrt(2 * Arrays.stream(samples).map(v -> v * v).average().orElseThrow());
        for (int pulse = 0; pulse < pulses; pulse++) {
            int start = (int) scene.uniform(0, samples.length - 100);
            for (int n = 0; n < 50; n++) {
                samples[start + 2 * n] += height * Math.exp(-n / 10.0) * Math.cos(0.8 * n);
            }
        }
        return samples;
    }
}
