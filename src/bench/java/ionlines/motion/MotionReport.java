package ionlines.motion;

import java.util.List;
import java.util.Locale;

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
    }
}
