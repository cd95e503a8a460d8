package ionlines.motion;

import java.util.List;
import java.util.Locale;
import java.util.function.LongFunction;

/** Prints how well moving lines are read, from more trials than the tests can afford. */
public final class MotionReport {
    private static final int FRAMES = 100;

    private record Case(String lines, double db, String motion, double bins) {}

    private MotionReport() {}

    public static void main(String[] args) {
        System.out.println("| Lines | dB | Motion | Bins | Right count | Frequency pull | Area pull | Flagged |");
        System.out.println("|---".repeat(8) + "|");
        for (Case row : List.of(
                new Case("mixed", 15, "still", 0),
                new Case("mixed", 15, "wander", 3),
                new Case("mixed", 15, "fast", 3),
                new Case("mixed", 15, "cooling", 150),
                new Case("mixed", 15, "step", 20),
                new Case("tone", 15, "wander", 3),
                new Case("band", 15, "wander", 5),
                new Case("many", 5, "wander", 5),
                new Case("spur", 15, "wander", 3),
                new Case("daughter", 15, "cooling", 30),
                new Case("tones", 35, "fast", 10))) {
            MovingScenes.Score score = MovingScenes.score(row.lines(), row.db(), row.motion(), row.bins(), FRAMES);
            System.out.printf(
                    Locale.ROOT,
                    "| %s | %.0f | %s | %.0f | %.2f | %.2f | %.2f | %.2f |%n",
                    row.lines(),
                    row.db(),
                    row.motion(),
                    row.bins(),
                    score.right(),
                    score.frequencyPull(),
                    score.areaPull(),
                    score.flagged());
        }
        System.out.println("\n| Scene | Frames that are right |\n|---|---|");
        printShareRight(
                "a 15 dB tone sweeps 20 bins across a 30 dB tone",
                seed -> MovingScenes.crossing(15, "tone", 30, 20, seed));
        printShareRight(
                "a 12 dB tone sweeps 40 bins across a 35 dB tone",
                seed -> MovingScenes.crossing(12, "tone", 35, 40, seed));
        printShareRight(
                "an 18 dB tone sweeps 30 bins across a 35 dB band",
                seed -> MovingScenes.crossing(18, "band", 35, 30, seed));
    }

    private static void printShareRight(String name, LongFunction<MovingScene> scenes) {
        System.out.printf(Locale.ROOT, "| %s | %.2f |%n", name, MovingScenes.shareRight(FRAMES, scenes));
    }
}
