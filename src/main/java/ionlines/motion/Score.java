package ionlines.motion;

import ionlines.linalg.LogSum;
import ionlines.retrieval.BinRange;
import ionlines.retrieval.FoundLine;
import java.util.Arrays;
import java.util.List;

/**
 * The one score by which accounts of a frame compete, with a path and without. It takes the spectra of the segments as
 * they came, of power P, and the power S that the floor and the fitted lines lead one to expect in each of their bins:
 *
 * <pre>cost = Σ (ln S + P / S) / (bins to an independent value) + penalties for the lines and the paths</pre>
 */
final class Score {
    /** What a tone at the threshold of detection gains here. The window leaves it a third of its evidence. */
    private static final double LINE_NATS = 4;

    private static final double WIDTH_NATS = 4.5;
    /** Twice what a parameter gains by fitting noise, as in Akaike's criterion. */
    private static final double PATH_PARAMETER_NATS = 1;
    /** Beyond this, P / S counts by its logarithm, so that a strong line's odd shape cannot outweigh all else. */
    private static final double OUTLIER_RATIO = 8;
    /** A line is followed down to this share of the floor. */
    private static final double NEGLIGIBLE = 0.02;
    /** A line that moves by more than its width within a segment is drawn in so many pieces. */
    private static final int PIECES = 8;

    private final Scene scene;
    private final List<TimedLine> lines;
    /** Each line's power at a presence of one. */
    private final double[] powers;

    private final double[] added;
    private final List<double[]> floors;
    /** For each floor. */
    private final double[] costs;

    private Score(Scene scene, List<double[]> floors, List<TimedLine> lines) {
        this.floors = floors;
        costs = new double[floors.size()];
        this.scene = scene;
        this.lines = lines;
        double[] starts = scene.segments().starts();
        powers = lines.stream()
                .mapToDouble(line -> line.aligned().power() / line.presence().mean(starts))
                .toArray();
        added = new double[scene.floor().length];
    }

    /** Returns the cost in nats, on the scene's own floor. */
    static double cost(Scene scene, List<TimedLine> lines) {
        return cost(scene, List.of(scene.floor()), lines);
    }

    /** Returns the cost on that one of some floors which suits the lines best. */
    static double cost(Scene scene, List<double[]> floors, List<TimedLine> lines) {
        Score score = new Score(scene, floors, lines);
        scene.segments().spectra(1, score::addSegment);
        double penalty = 0;
        for (TimedLine line : lines) {
            penalty +=
                    LINE_NATS + (line.aligned().fwhmBins() > 0 ? WIDTH_NATS : 0) + PresenceFit.penalty(line.presence());
        }
        penalty += lines.stream()
                .flatMap(line -> line.paths().stream())
                .distinct()
                .mapToDouble(path -> PATH_PARAMETER_NATS * path.spline().freedom())
                .sum();
        return Arrays.stream(score.costs).min().orElseThrow() / Hann.BINS_PER_VALUE + penalty;
    }

    private void addSegment(int segment, float[] power) {
        double start = scene.segments().start(segment);
        Arrays.fill(added, 0);
        for (int i = 0; i < powers.length; i++) {
            double here = lines.get(i).presence().between(start, start + 1);
            if (here > 0) {
                addLine(lines.get(i), here * powers[i], start);
            }
        }
        Arrays.setAll(costs, f -> costs[f] + cost(power, floors.get(f)));
    }

    private double cost(float[] power, double[] floor) {
        LogSum logs = new LogSum();
        double ratios = 0;
        for (int k = scene.watched().from(); k < scene.watched().to(); k++) {
            double expected = floor[k] + added[k];
            logs.add(expected);
            ratios += tempered(power[k] / expected);
        }
        return logs.total() + ratios;
    }

    private static double tempered(double ratio) {
        return ratio < OUTLIER_RATIO ? ratio : OUTLIER_RATIO * (1 + Math.log(ratio / OUTLIER_RATIO));
    }

    private void addLine(TimedLine line, double power, double start) {
        FoundLine found = line.aligned();
        double variance = Hann.variance(found);
        double moved = line.bin(start + 1) - line.bin(start);
        double middle = line.bin(start + 0.5);
        double bend = (line.bin(start + 0.3) + line.bin(start + 0.7)) / 2 - middle;
        if (Hann.TIME_VARIANCE * moved * moved + bend * bend < variance / 4) {
            addPiece(power, middle + bend / 2, variance + Hann.TIME_VARIANCE * moved * moved);
            return;
        }
        for (double i = 0; i < PIECES; i++) {
            double from = line.bin(start + i / PIECES);
            double to = line.bin(start + (i + 1) / PIECES);
            double share = Hann.powerUpTo((i + 1) / PIECES) - Hann.powerUpTo(i / PIECES);
            addPiece(share * power, (from + to) / 2, variance + (to - from) * (to - from) / 12);
        }
    }

    private void addPiece(double power, double bin, double variance) {
        double floor = scene.floor()[(int) Math.max(0, Math.min(added.length - 1, bin))];
        double reach = Math.min(added.length, Hann.reach(variance, NEGLIGIBLE * floor / power));
        BinRange bins = BinRange.around(bin, bin, reach).within(scene.watched());
        for (int k = bins.from(); k < bins.to(); k++) {
            added[k] += power * Hann.share(k - bin, variance);
        }
    }
}
