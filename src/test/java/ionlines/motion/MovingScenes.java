package ionlines.motion;

import static ionlines.motion.MovingScene.STILL;

import ionlines.retrieval.FoundLine;
import java.util.Comparator;
import java.util.function.DoubleUnaryOperator;
import java.util.function.LongFunction;
import java.util.stream.LongStream;

/** Beams that move, and how well they are read over many seeds. */
final class MovingScenes {
    private MovingScenes() {}

    /**
     * The outcome of many frames.
     *
     * @param right the share of frames with the true number of lines
     * @param aligned the share from which a common motion was taken
     * @param sloped the share of lines that have a slope
     */
    record Score(double right, double frequencyPull, double areaPull, double aligned, double sloped, double flagged) {}

    private static DoubleUnaryOperator path(MovingScene scene, String motion, double bins) {
        return switch (motion) {
            case "still" -> STILL;
            case "wander" -> scene.wander(bins, 40);
            case "fast" -> scene.wander(bins, 4);
            case "ramp" -> time -> bins * (time / 32 - 0.5);
            case "cooling" -> time -> bins * (Math.exp(-time / 10) - 0.3);
            case "step" -> time -> time < 13.4 ? -bins / 2 : bins / 2;
            default -> throw new IllegalArgumentException(motion);
        };
    }

    /** Makes a frame of 1024 x 32. {@code bins} is the size of the motion, and {@code db} the lines' height. */
    static MovingScene of(String lines, double db, String motion, double bins, long seed) {
        MovingScene scene = new MovingScene(1024, 32, seed);
        DoubleUnaryOperator path = path(scene, motion, bins);
        switch (lines) {
            case "tone" -> scene.tone(600, db, path);
            case "band" -> scene.band(600, 1.5, db, path);
            case "tones" -> scene.tone(300, db, path).tone(480, db - 3, path).tone(700, db + 3, path);
            case "mixed" -> mixed(scene, db, path);
            case "spur" -> mixed(scene, db, path).tone(530, db + 20, STILL);
            case "tone and spur" -> scene.tone(600, db, path).tone(300, db + 15, STILL);
            case "daughter" -> mixed(scene, db, STILL).tone(530, db, path);
            case "many" -> {
                for (int bin = 100; bin < 920; bin += 17 + bin % 13) {
                    scene.tone(bin, db, path);
                }
            }
            default -> throw new IllegalArgumentException(lines);
        }
        return scene;
    }

    private static MovingScene mixed(MovingScene scene, double db, DoubleUnaryOperator path) {
        return scene.band(200, 0.7, db, path)
                .band(330, 2.5, db, path)
                .tone(420, db, path)
                .band(660, 1.2, db - 5, path)
                .tone(800, db - 3, path);
    }

    static Score score(String lines, double db, String motion, double bins, int frames) {
        double[] sums = new double[7];
        for (int seed = 0; seed < frames; seed++) {
            MovingScene scene = of(lines, db, motion, bins, seed);
            MovingLines found = scene.find();
            sums[3] += found.commonBins() > 0 ? 1 : 0;
            if (found.lines().size() == scene.truth.size()) {
                sums[0]++;
                for (MovingScene.Truth truth : scene.truth) {
                    MovingLines.Moving moving = nearest(found, truth.bin());
                    FoundLine line = moving.line();
                    sums[1] += Math.pow((line.bin() - truth.bin()) / line.binSigma(), 2);
                    sums[2] += Math.pow((line.power() - truth.power()) / line.powerSigma(), 2);
                    sums[4] += moving.slope().filter(Slope::isSignificant).isPresent() ? 1 : 0;
                    sums[5] += line.flags().isEmpty() ? 0 : 1;
                    sums[6]++;
                }
            }
        }
        return new Score(
                sums[0] / frames,
                Math.sqrt(sums[1] / sums[6]),
                Math.sqrt(sums[2] / sums[6]),
                sums[3] / frames,
                sums[4] / sums[6],
                sums[5] / sums[6]);
    }

    static MovingLines.Moving nearest(MovingLines found, double bin) {
        return found.lines().stream()
                .min(Comparator.comparingDouble(moving -> Math.abs(moving.line().bin() - bin)))
                .orElseThrow();
    }

    /** Tells whether just the true lines were found, each within five of its errors. */
    static boolean isRight(MovingScene scene, MovingLines found) {
        return found.lines().size() == scene.truth.size()
                && scene.truth.stream()
                        .allMatch(truth -> found.lines().stream()
                                .map(MovingLines.Moving::line)
                                .anyMatch(line -> Math.abs(line.bin() - truth.bin()) < 5 * line.binSigma()
                                        && Math.abs(line.power() - truth.power()) < 5 * line.powerSigma()));
    }

    static double shareRight(int frames, LongFunction<MovingScene> scenes) {
        return (double) LongStream.range(0, frames)
                        .mapToObj(scenes)
                        .filter(scene -> isRight(scene, scene.find()))
                        .count()
                / frames;
    }

    /** Makes a tone that sweeps across a still tone or band, which lies somewhere in the middle half of its way. */
    static MovingScene crossing(double db, String still, double stillDb, double bins, long seed) {
        MovingScene scene = new MovingScene(1024, 32, seed);
        return (still.equals("tone") ? scene.tone(500, stillDb, STILL) : scene.band(500, 1, stillDb, STILL))
                .tone(500 + (seed % 5 - 2) * bins / 8, db, path(scene, "ramp", bins))
                .band(800, 2, 15, STILL);
    }
}
