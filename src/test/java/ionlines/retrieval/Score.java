package ionlines.retrieval;

import ionlines.analysis.FrameResult;
import ionlines.model.Flag;
import ionlines.model.Line;
import ionlines.retrieval.Scene.Truth;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * One frame's list, held against its truth.
 *
 * @param clear the true lines that cannot be missed
 * @param found those of them that have a line
 * @param plain those of them whose line is right, and has no flag
 */
record Score(Map<Factor, String> factors, boolean failed, List<Judged> lines, int clear, int found, int plain) {
    private static final double WRONG_SIGMAS = 5;
    private static final Set<Flag> DOUBTS = Set.of(Flag.MISFIT, Flag.CROWDED, Flag.FAILED);

    /** A line that has a flag, or whose list has one, is not judged further. A false one is near no true line. */
    enum Verdict {
        FLAGGED,
        FALSE,
        WRONG,
        RIGHT
    }

    /** Pulls are (estimate - truth) / stated error. A line is {@code lone} if only one true line is near it. */
    record Judged(double bin, Verdict verdict, boolean lone, double frequencyPull, double powerPull) {
        double worstPull() {
            return Math.max(Math.abs(frequencyPull), Math.abs(powerPull));
        }
    }

    static Score of(Draw draw) {
        FrameResult result = draw.analysed(draw.received());
        List<Judged> lines = result.lines().stream()
                .map(line -> judged(line, isFlagged(line, result), draw.scene().truths))
                .toList();
        List<Truth> clear = ClearLines.of(draw);
        List<Judged> right =
                lines.stream().filter(line -> line.verdict() == Verdict.RIGHT).toList();
        return new Score(
                draw.factors(),
                result.flags().contains(Flag.FAILED),
                lines,
                clear.size(),
                met(clear, lines),
                met(clear, right));
    }

    static boolean isFlagged(Line line, FrameResult result) {
        return !line.flags().isEmpty() || !Collections.disjoint(result.flags(), DOUBTS);
    }

    private static int met(List<Truth> truths, List<Judged> lines) {
        return (int) truths.stream()
                .filter(truth ->
                        lines.stream().anyMatch(line -> Math.abs(line.bin() - truth.bin()) < 2 * truth.sigmaBins() + 2))
                .count();
    }

    /** True lines that overlap may be given as one, so a line is held against each run of its neighbours. */
    static Judged judged(Line line, boolean flagged, List<Truth> truths) {
        double bin = line.frequencyHz() - Draw.CENTRE_HZ + Draw.LENGTH / 2.0;
        List<Truth> near = truths.stream()
                .filter(truth -> Math.abs(truth.bin() - bin) < 6 * truth.sigmaBins() + 2 + 3 * line.frequencySigmaHz())
                .sorted(Comparator.comparingDouble(Truth::bin))
                .toList();
        if (flagged || near.isEmpty()) {
            return new Judged(bin, flagged ? Verdict.FLAGGED : Verdict.FALSE, false, Double.NaN, Double.NaN);
        }
        List<Judged> readings = new ArrayList<>();
        for (int first = 0; first < near.size(); first++) {
            double power = 0;
            double moment = 0;
            for (Truth truth : near.subList(first, near.size())) {
                power += truth.power();
                moment += truth.power() * truth.bin();
                double frequencyPull = (bin - moment / power) / line.frequencySigmaHz();
                double powerPull = (line.power() - power) / line.powerSigma();
                boolean right = Math.abs(frequencyPull) <= WRONG_SIGMAS && Math.abs(powerPull) <= WRONG_SIGMAS;
                readings.add(new Judged(
                        bin, right ? Verdict.RIGHT : Verdict.WRONG, near.size() == 1, frequencyPull, powerPull));
            }
        }
        return Collections.min(readings, Comparator.comparingDouble(Judged::worstPull));
    }

    int count(Verdict verdict) {
        return (int) lines.stream().filter(line -> line.verdict() == verdict).count();
    }
}
