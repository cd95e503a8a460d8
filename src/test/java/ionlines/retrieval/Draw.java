package ionlines.retrieval;

import static ionlines.retrieval.Scene.bell;

import ionlines.analysis.Analysis;
import ionlines.analysis.FloorSettings;
import ionlines.analysis.FrameResult;
import ionlines.analysis.Pace;
import ionlines.analysis.SchottkySettings;
import ionlines.dsp.Window;
import ionlines.model.SampleBlock;
import ionlines.model.StreamInfo;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;

/** One frame of the yardstick. A bin is a hertz. Samples are I and Q in turn. */
record Draw(Map<Factor, String> factors, Scene scene, double[] beam, double[] noise) {
    static final int LENGTH = 2048;
    static final double CENTRE_HZ = 245e6;

    /** Lines keep off the filter's skirts, and leave room below them for a distant one. */
    private static final double FIRST_BIN = 0.2 * LENGTH;

    private static final double LAST_BIN = 0.88 * LENGTH;
    private static final double FALSE_ALARMS = 0.01;

    static Draw of(long seed) {
        Map<Factor, String> factors = Factor.drawn(seed);
        Scene scene = new Scene(LENGTH, Integer.parseInt(factors.get(Factor.AVERAGES)), seed);
        scene.window(window(factors.get(Factor.WINDOW))).floor(floor(factors.get(Factor.FLOOR), scene));
        addLines(factors, scene);
        return new Draw(factors, scene, scene.series(false, true), scene.series(true, false));
    }

    private static Window window(String name) {
        return switch (name) {
            case "hann" -> Window.HANN;
            case "hamming" -> Window.HAMMING;
            case "blackman-harris" -> Window.BLACKMAN_HARRIS;
            case "kaiser" -> Window.kaiser(9);
            case "flat-top" -> Window.FLAT_TOP;
            case "rectangular" -> Window.RECTANGULAR;
            default -> throw new IllegalArgumentException(name);
        };
    }

    /** All floors but the even one lie on a resonance, which is no narrower than the search is told. */
    private static DoubleUnaryOperator floor(String kind, Scene scene) {
        double height = Math.pow(10, scene.uniform(0, 2));
        double centre = scene.uniform(0.3, 0.7) * LENGTH;
        double halfWidth = scene.uniform(0.04, 0.3) * LENGTH;
        double size = scene.uniform(0, 1);
        DoubleUnaryOperator gain =
                switch (kind) {
                    case "even", "resonance" -> k -> 1;
                    case "ripple" -> RealScenes.gain(kind, 0.2 + size, scene.uniform(150, 1500));
                    case "shelf" -> RealScenes.gain(kind, 6 * size - 3, scene.uniform(8, 50));
                    case "skirts" -> RealScenes.gain(kind, 20 + 30 * size, 60);
                    case "1/f" -> k -> 1 + (5 + 60 * size) / Math.hypot(k - 2048, 0.5);
                    default -> throw new IllegalArgumentException(kind);
                };
        return kind.equals("even")
                ? gain
                : k -> gain.applyAsDouble(k * 4096 / LENGTH)
                        * (1 + height / (1 + Math.pow((k - centre) / halfWidth, 2)));
    }

    /** The lines of one beam share their shape and width; mixed ones each have their own. Places are left to chance, so some overlap. */
    private static void addLines(Map<Factor, String> factors, Scene scene) {
        List<String> shapes = Factor.SHAPE.choices().stream()
                .filter(shape -> !shape.equals("mixed"))
                .toList();
        boolean mixed = factors.get(Factor.SHAPE).equals("mixed");
        double common = within(factors.get(Factor.WIDTH), scene);
        int side = scene.uniform(-1, 1) < 0 ? -1 : 1;
        double covered = 0;
        for (int i = 0; i < Integer.parseInt(factors.get(Factor.CROWD)) && covered < LENGTH / 3.0; i++) {
            String shape = mixed ? shapes.get((int) scene.uniform(0, shapes.size())) : factors.get(Factor.SHAPE);
            double width = shape.equals("tone") ? 0 : mixed ? within(factors.get(Factor.WIDTH), scene) : common;
            double bin = scene.uniform(FIRST_BIN, LAST_BIN);
            double db = within(factors.get(Factor.LEVEL), scene);
            switch (shape) {
                case "tone" -> scene.tone(bin, db);
                case "gaussian" -> scene.gaussian(bin, width, db);
                case "lorentzian" -> scene.lorentzian(bin, width, db);
                default -> {
                    DoubleUnaryOperator profile = profile(shape);
                    scene.shaped(bin, db, 20 * width, x -> profile.applyAsDouble(side * x / width));
                }
            }
            covered += 6 * width + 6;
        }
    }

    /** Each has about unit height and unit rms width. */
    private static DoubleUnaryOperator profile(String shape) {
        return switch (shape) {
            case "parabola" -> u -> Math.max(0, 1 - u * u / 5);
            case "triangle" -> u -> Math.max(0, 1 - Math.abs(u) / Math.sqrt(6));
            case "skewed" -> u -> bell(u, u < 0 ? 0.5 : 1.45);
            case "flat" -> scaled(RealScenes.profile("flat", 10), 5.8);
            case "tailed" -> scaled(RealScenes.profile("cooled", 12), 7.5);
            default -> throw new IllegalArgumentException(shape);
        };
    }

    private static DoubleUnaryOperator scaled(DoubleUnaryOperator profile, double rmsBins) {
        return u -> profile.applyAsDouble(u * rmsBins);
    }

    private static double within(String range, Scene scene) {
        String[] ends = range.split("\\.\\.", 2);
        return scene.uniform(Double.parseDouble(ends[0]), Double.parseDouble(ends[1]));
    }

    /** Draws the nuisance, and returns the frame with it. */
    double[] received() {
        return Nuisance.applied(factors.get(Factor.NUISANCE), scene, beam, noise);
    }

    /** Runs all of Schottky mode, with its default settings. */
    FrameResult analysed(double[] samples) {
        StreamInfo stream = new StreamInfo(
                LENGTH,
                CENTRE_HZ,
                true,
                1,
                OptionalDouble.empty(),
                0,
                OptionalLong.empty(),
                Optional.empty(),
                Float.POSITIVE_INFINITY,
                Set.of());
        SchottkySettings settings = new SchottkySettings(
                CENTRE_HZ,
                1,
                stream.span(),
                LENGTH,
                scene.averages,
                scene.window(),
                List.of(),
                List.of(),
                FALSE_ALARMS,
                0,
                true,
                true,
                true,
                true,
                true,
                LENGTH / 20.0,
                FloorSettings.DEFAULT);
        List<FrameResult> results = new ArrayList<>();
        Analysis analysis = settings.start(stream, new Pace(Runnable::run, 0, () -> false), results::add);
        SampleBlock block = new SampleBlock(LENGTH);
        for (int first = 0; first < samples.length / 2; first += LENGTH) {
            for (int n = 0; n < LENGTH; n++) {
                block.re()[n] = (float) samples[2 * (first + n)];
                block.im()[n] = (float) samples[2 * (first + n) + 1];
            }
            block.describe(first, LENGTH, false);
            analysis.accept(block);
        }
        analysis.finish(samples.length / 2);
        return results.get(0);
    }
}
