package ionlines.motion;

import static ionlines.motion.MovingScene.STILL;

import ionlines.retrieval.FoundLine;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;

/** Beams that come and go. */
final class PartTimeScenes {
    private PartTimeScenes() {}

    /** Draws a still beam: its frame, its lines, and a start, an end and a decay for all of them or for each. */
    static MovingScene drawn(long seed) {
        SplittableRandom random = new SplittableRandom(~seed);
        int length = 256 << random.nextInt(3);
        int averages = (int) Math.round(8 * Math.pow(16, random.nextDouble()));
        MovingScene scene = new MovingScene(length, averages, seed);
        int count = 1 + random.nextInt(length / 100);
        boolean together = random.nextBoolean();
        for (int i = 0; i < count; i++) {
            if (i == 0 || !together) {
                scene.lasting(presence(random, averages));
            }
            double bin = length * (0.1 + 0.8 * (i + random.nextDouble(0.25, 0.75)) / count);
            double db = random.nextDouble(5, 45);
            if (random.nextBoolean()) {
                scene.tone(bin, db, STILL);
            } else {
                double sigmaBins = random.nextDouble(0.5, 2.5);
                scene.band(bin, sigmaBins, db, STILL);
                // A tail, which a line that a false path has widened would fit better.
                if (random.nextBoolean()) {
                    scene.band(bin + 2 * sigmaBins, 2 * sigmaBins, db - 12, STILL);
                }
            }
        }
        return scene;
    }

    private static DoubleUnaryOperator presence(SplittableRandom random, int averages) {
        double start = random.nextBoolean() ? random.nextDouble(0.6 * averages) : 0;
        double end = random.nextBoolean() ? start + random.nextDouble(0.15, 1) * (averages - start) : averages;
        double decay = random.nextBoolean() ? random.nextDouble(12) / averages : 0;
        return time -> time > start && time < end ? Math.exp(-decay * (time - start)) : 0;
    }

    /** Tells whether two readings have the same lines, to three of their errors. */
    static boolean agree(MovingLines one, MovingLines other) {
        boolean same = one.lines().size() == other.lines().size();
        for (int i = 0; same && i < one.lines().size(); i++) {
            FoundLine a = one.lines().get(i).line();
            FoundLine b = other.lines().get(i).line();
            same = Math.abs(a.bin() - b.bin()) <= 3 * Math.max(a.binSigma(), b.binSigma())
                    && Math.abs(a.power() - b.power()) <= 3 * Math.max(a.powerSigma(), b.powerSigma());
        }
        return same;
    }
}
