package ionlines.retrieval;

import ionlines.text.Words;
import java.util.Arrays;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Prints the accuracy figures of docs/verification.md, from more trials than the tests can afford. */
public final class AccuracyReport {
    private static final int YARDSTICK_FRAMES = 1500;

    private AccuracyReport() {}

    private static void row(Object... cells) {
        System.out.println(Arrays.stream(cells)
                .map(cell ->
                        cell instanceof Double value ? (value.isNaN() ? "-" : Words.number(value, 3)) : cell.toString())
                .collect(Collectors.joining(" | ", "| ", " |")));
    }

    private static void header(Object... titles) {
        System.out.println();
        row(titles);
        System.out.println("|---".repeat(titles.length) + "|");
    }

    private static void rates(String name, Yardstick rates) {
        row(
                name,
                rates.frames().size(),
                rates.found(),
                rates.plain(),
                rates.falsePerFrame(),
                rates.flagged(),
                rates.wrong(),
                rates.pull(Score.Judged::frequencyPull),
                rates.pull(Score.Judged::powerPull));
    }

    private static void yardstick(int frames) {
        Yardstick all = Yardstick.run(frames);
        header(
                "Frames with",
                "Frames",
                "Found",
                "Right with no flag",
                "False per frame",
                "Flagged",
                "Unflagged and wrong",
                "Frequency pull",
                "Area pull");
        rates("anything", all);
        for (Factor factor : Factor.values()) {
            factor.choices()
                    .forEach(value ->
                            rates(factor.name().toLowerCase(Locale.ROOT) + " " + value, all.where(factor, value)));
        }
        System.out.println("\nThe analysis failed on "
                + all.frames().stream().filter(Score::failed).count() + " frames.");
    }

    /** Given a number of frames, it prints only the yardstick. */
    public static void main(String[] args) {
        yardstick(args.length > 0 ? Integer.parseInt(args[0]) : YARDSTICK_FRAMES);
        if (args.length == 0) {
            namedScenes();
        }
    }

    private static void namedScenes() {
        header(
                "Spacing",
                "Phases",
                "Two lines, count not given",
                "rms error, count not given",
                "count given",
                "count given, unrefined");
        for (double spacing : new double[] {0.004, 0.002, 0.001}) {
            for (boolean fresh : new boolean[] {true, false}) {
                Trials blind = ChenTest.trials(spacing, fresh, 0, true);
                row(
                        spacing,
                        fresh ? "random" : "Eq. 27",
                        blind.exactShare(),
                        blind.rmsErrorBins() / 500,
                        ChenTest.trials(spacing, fresh, 2, true).rmsErrorBins() / 500,
                        ChenTest.trials(spacing, fresh, 2, false).rmsErrorBins() / 500);
            }
        }
        header("Averages", "Frames", "False lines per frame, set to 0.01", "set to 0.3");
        for (int averages : new int[] {1, 16, 1000}) {
            int frames = averages < 1000 ? 4000 : 600;
            Function<Double, Double> rate = set -> Trials.run(
                            frames, 0, seed -> new Scene(1024, averages, seed).resonator(), scene -> scene.lines(set))
                    .extraPerFrame();
            row(averages, frames, rate.apply(0.01), rate.apply(0.3));
        }
        header("Averages", "σ, bins", "Level, dB", "Found", "Flagged", "Frequency pull", "Area pull", "Wrong");
        double[][] cases = {
            {1, 0, 13},
            {1, 0, 40},
            {16, 0, 3},
            {16, 0, 40},
            {128, 0, -2.5},
            {128, 0, 40},
            {16, 0.1, 20},
            {16, 0.3, 20},
            {16, 1, 2},
            {16, 1, 5},
            {16, 1, 40},
            {16, 2, 1},
            {16, 4, -1},
            {16, 4, 40},
            {16, 10, -1},
            {16, 10, 40},
            {128, 4, -5},
            {128, 4, 40},
            {1, 0.3, 40},
            {1, 2, 9},
            {1, 4, 12},
            {1, 10, 40}
        };
        for (double[] c : cases) {
            Trials trials = Trials.run(500, 2 + 2 * c[1], seed -> HonestyTest.onFlank((int) c[0], c[1], c[2], seed));
            row(
                    c[0],
                    c[1],
                    c[2],
                    trials.foundShare(),
                    trials.flaggedShare(),
                    trials.frequencyPull(),
                    trials.powerPull(),
                    trials.wrongShare());
        }
    }
}
