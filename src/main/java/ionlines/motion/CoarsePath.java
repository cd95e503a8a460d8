package ionlines.motion;

import static ionlines.motion.Viterbi.LAGS;
import static ionlines.motion.Viterbi.NEAR;
import static ionlines.motion.Viterbi.REACH;

import ionlines.kernels.KernelChoice;
import ionlines.kernels.Kernels;
import ionlines.linalg.LogSum;
import ionlines.linalg.Matrices;
import ionlines.retrieval.BinRange;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Follows a pattern of lines over many bins, in whole bins of a part.
 *
 * <p>The brightest spectrum makes a template. Viterbi's algorithm finds the likeliest path of it through
 * twice as many, which make the next template, and so on. Every step has a price, so the path does not hop between
 * look-alikes. Any line of the template may be absent from a spectrum, which then says nothing about the path.
 */
final class CoarsePath {
    /** A bin counts for at most this many times the floor, so that lines vote and the strongest does not decide. */
    private static final int CAP = 10;

    private static final int LEVELS_PER_FLOOR = 12;
    private static final int TEMPLATE_BINS = 128;
    private static final double FIRST_TEMPLATE_NATS = 3;
    private static final double SHARE_PER_BIN = 1 / Hann.BINS_PER_VALUE;

    /** What it costs to hold that a line of the template is not there. */
    private static final float ABSENT_NATS = 1;
    /** A spectrum that shows less than this share of the evidence in the best is taken for empty. */
    private static final double EMPTY_SHARE = 0.05;

    private final Scene scene;
    private final int parts;
    private final Scaling scaling;
    /** The watched bins over the floor, with noise for a margin of the reach on either side. */
    private final byte[][] ratios;

    private final int bins;
    /** For each of them, how far it moves for each step of the path. */
    private final float[] factors;

    private final int[] lags;
    /** For each spectrum, the nats by which it holds the template's lines. */
    private final double[] evidence;

    private double nats;

    private CoarsePath(Scene scene, int parts, Scaling scaling, byte[][] ratios) {
        this.scene = scene;
        this.parts = parts;
        this.scaling = scaling;
        this.ratios = ratios;
        BinRange watched = scene.watched(parts);
        bins = watched.count();
        factors = new float[scaling.isUniform() ? 0 : bins];
        for (int k = 0; k < factors.length; k++) {
            factors[k] = (float) Math.max(0, Math.min(1, scaling.at(scene.fine(watched.from() + k, parts))));
        }
        lags = new int[ratios.length];
        evidence = new double[ratios.length];
    }

    /** Returns the likeliest path for each of the scene's scalings that whole bins can tell from a uniform one. */
    static List<CoarsePath> candidates(Scene scene, int parts) {
        double[] floor = scene.binned(scene.floor(), parts);
        BinRange watched = scene.watched(parts);
        byte[][] ratios = new byte[scene.segments().count() * parts][watched.count() + 2 * REACH];
        float[] scale = new float[watched.count()];
        for (int k = 0; k < scale.length; k++) {
            scale[k] = (float) (LEVELS_PER_FLOOR / floor[watched.from() + k]);
        }
        int[] brightness = new int[ratios.length];
        scene.segments()
                .spectra(parts, (t, power) -> brightness[t] = quantise(power, watched.from(), scale, ratios[t]));
        int brightest = brightest(brightness);
        return scene.scalings().stream()
                .filter(scaling -> scaling.isUniform()
                        || scaling.perBin() * scene.watched().count() * REACH > 1)
                .map(scaling -> new CoarsePath(scene, parts, scaling, ratios).grownFrom(brightest))
                .toList();
    }

    /** Returns the middle one of the spectra that are brighter than their mean, so that the path has room both ways. */
    private static int brightest(int[] brightness) {
        double mean = Arrays.stream(brightness).average().orElseThrow();
        int[] bright = IntStream.range(0, brightness.length)
                .filter(t -> brightness[t] >= mean)
                .toArray();
        return bright[bright.length / 2];
    }

    private CoarsePath grownFrom(int first) {
        int count = lags.length;
        double still = sharpness();
        int from = first;
        int to = from + 1;
        while (to - from < count) {
            int more = (to - from + 1) / 2;
            follow(from, to, Math.max(0, from - more), Math.min(count, to + more));
            from = Math.max(0, from - more);
            to = Math.min(count, to + more);
            centre(from, to);
        }
        finish(still);
        return withoutJumps(still).filter(rival -> rival.nats > nats).orElse(this);
    }

    private void finish(double stillSharpness) {
        follow(0, lags.length, 0, lags.length);
        // Before the lines come and after they have gone, the path only picks the noise that suits it.
        int[] showing = IntStream.range(0, lags.length).filter(shows()).toArray();
        if (showing.length > 0) {
            int last = showing[showing.length - 1];
            Arrays.fill(lags, 0, showing[0], lags[showing[0]]);
            Arrays.fill(lags, last, lags.length, lags[last]);
        }
        centre(0, lags.length);
        nats = sharpness() - stillSharpness - Viterbi.penalty(lags);
    }

    /** In a regular row of lines, the young template may have hopped to the next line, and learnt both places. */
    private Optional<CoarsePath> withoutJumps(double stillSharpness) {
        CoarsePath rival = new CoarsePath(scene, parts, scaling, ratios);
        rival.lags[0] = lags[0];
        for (int t = 1; t < lags.length; t++) {
            int step = lags[t] - lags[t - 1];
            rival.lags[t] = Math.max(-REACH, Math.min(REACH, rival.lags[t - 1] + (Math.abs(step) > NEAR ? 0 : step)));
        }
        if (Arrays.equals(lags, rival.lags)) {
            return Optional.empty();
        }
        rival.finish(stillSharpness);
        return Optional.of(rival);
    }

    /** Only differences of lags matter, so they are kept in the middle of their reach. */
    private void centre(int from, int to) {
        IntSummaryStatistics range = Arrays.stream(lags, from, to).summaryStatistics();
        for (int t = from; t < to; t++) {
            lags[t] -= (range.getMin() + range.getMax()) / 2;
        }
    }

    /** Returns how many bins reach three quarters of the cap. */
    private static int quantise(float[] power, int from, float[] scale, byte[] row) {
        Arrays.fill(row, (byte) LEVELS_PER_FLOOR);
        int bright = 0;
        for (int k = 0; k < scale.length; k++) {
            int level = Math.min(CAP * LEVELS_PER_FLOOR, (int) (power[from + k] * scale[k] + 0.5f));
            row[REACH + k] = (byte) level;
            bright += level / (CAP * LEVELS_PER_FLOOR * 3 / 4);
        }
        return bright;
    }

    /** Returns how much likelier the spectra are with the path than without. */
    double nats() {
        return nats;
    }

    int parts() {
        return parts;
    }

    Scaling scaling() {
        return scaling;
    }

    /** Returns the path in the frame's bins, for each part of each segment. */
    Series offsets() {
        IntPredicate shows = shows();
        return new Series(
                Arrays.stream(lags).mapToDouble(lag -> lag * scene.width(parts)).toArray(),
                IntStream.range(0, lags.length)
                        .mapToDouble(t -> shows.test(t) ? 1 : 0)
                        .toArray());
    }

    /** Tells which spectra hold the lines. While those are away, noise makes a single one seem to now and then. */
    private IntPredicate shows() {
        double least = EMPTY_SHARE * Matrices.max(evidence);
        IntPredicate seems = t -> t >= 0 && t < lags.length && evidence[t] > least;
        return t -> seems.test(t) && (seems.test(t - 1) || seems.test(t + 1));
    }

    /** Returns the frame's bins that the strongest line covers where the path is zero. It must have gained something. */
    BinRange strongest() {
        int[] sums = sums(0, lags.length);
        BinRange run = runs(outstanding(sums, lags.length)).stream()
                .max(Comparator.comparingInt(
                        line -> Arrays.stream(sums, line.from(), line.to()).sum()))
                .orElseThrow()
                .shifted(scene.watched(parts).from());
        return BinRange.around(scene.fine(run.from(), parts), scene.fine(run.to() - 1, parts), 0.5);
    }

    private static List<BinRange> runs(int[] rising) {
        List<BinRange> runs = new ArrayList<>();
        for (int from = 0, i = 1; i <= rising.length; i++) {
            if (i == rising.length || rising[i] > rising[i - 1] + 1) {
                runs.add(new BinRange(rising[from], rising[i - 1] + 1));
                from = i;
            }
        }
        return runs;
    }

    /** Tells whether it stays within reach, and is too slow to smear a part's lines. */
    boolean resolved() {
        long fast = IntStream.range(2, lags.length)
                .filter(t -> Math.abs(lags[t] - lags[t - 1]) > 2 && Math.abs(lags[t - 1] - lags[t - 2]) > 2)
                .count();
        return fast <= lags.length / 32 && Arrays.stream(lags).allMatch(lag -> Math.abs(lag) < REACH - NEAR);
    }

    private int[] sums(int from, int to) {
        int[] sums = new int[bins];
        for (int t = from; t < to; t++) {
            if (scaling.isUniform()) {
                add(sums, ratios[t], REACH + lags[t]);
            } else {
                for (int k = 0; k < bins; k++) {
                    sums[k] += ratios[t][place(k, lags[t])];
                }
            }
        }
        return sums;
    }

    /** Returns where a row holds a bin that has moved along with a lag. */
    private int place(int bin, int lag) {
        return REACH + bin + (scaling.isUniform() ? lag : Math.round(lag * factors[bin]));
    }

    private static void add(int[] sums, byte[] row, int from) {
        for (int k = 0; k < sums.length; k++) {
            sums[k] += row[from + k];
        }
    }

    private static double gain(int sum, int count) {
        double mean = (double) sum / LEVELS_PER_FLOOR / count;
        return count * (mean - 1 - Math.log(mean));
    }

    /** Returns the bins that noise would hardly reach. */
    private int[] outstanding(int[] sums, int count) {
        return outstanding(sums, count, Math.log(bins));
    }

    /** Returns those that it reaches with a chance of about exp(-threshold). */
    private int[] outstanding(int[] sums, int count, double threshold) {
        double least = LEVELS_PER_FLOOR * (count + Math.sqrt(2 * count * threshold));
        return IntStream.range(0, bins)
                .filter(k -> sums[k] > least && gain(sums[k], count) > threshold - 1)
                .toArray();
    }

    private double sharpness() {
        int[] sums = sums(0, lags.length);
        return SHARE_PER_BIN
                * Arrays.stream(outstanding(sums, lags.length))
                        .mapToDouble(k -> gain(sums[k], lags.length))
                        .sum();
    }

    /** Finds the path through some spectra, with the template of those from {@code known} to {@code knownTo}. */
    private void follow(int known, int knownTo, int from, int to) {
        int[] sums = sums(known, knownTo);
        // In the first few spectra weak lines do not stand out one by one, but together they outvote the noise.
        double threshold = Math.min(Math.log(bins), FIRST_TEMPLATE_NATS + (knownTo - known) / 4.0);
        List<BinRange> template = runs(Arrays.stream(outstanding(sums, knownTo - known, threshold))
                .boxed()
                .sorted(Comparator.comparingInt(k -> -sums[k]))
                .limit(TEMPLATE_BINS)
                .mapToInt(k -> k)
                .sorted()
                .toArray());
        Viterbi viterbi = new Viterbi(to - from);
        float[][] shown = new float[to - from][LAGS];
        float[] row = new float[ratios[0].length + Kernels.SLACK];
        // The kernel takes sums by sixteens.
        float[] scores = new float[(LAGS + 15) / 16 * 16];
        for (int t = from; t < to; t++) {
            double[] best = viterbi.next();
            toFloats(ratios[t], row);
            // A spectrum that is part of the template would only find itself there.
            boolean own = t >= known && t < knownTo && knownTo - known > 1;
            for (BinRange line : template) {
                float[] weights = new float[line.count()];
                LogSum logs = new LogSum();
                for (int k = line.from(); k < line.to(); k++) {
                    double sum = sums[k] - (own ? ratios[t][place(k, lags[t])] : 0);
                    double mean = Math.max(1, sum / (LEVELS_PER_FLOOR * (knownTo - known - (own ? 1 : 0))));
                    weights[k - line.from()] = (float) (SHARE_PER_BIN * (1 - 1 / mean) / LEVELS_PER_FLOOR);
                    logs.add(mean);
                }
                Arrays.fill(scores, (float) (-SHARE_PER_BIN * logs.total()));
                KernelChoice.BEST.addFiltered(row, line.from(), weights, scores, 0, scores.length);
                addLine(scores, (line.from() + line.to()) / 2, best, shown[t - from]);
            }
        }
        System.arraycopy(viterbi.path(), 0, lags, from, to - from);
        for (int t = from; t < to; t++) {
            evidence[t] = shown[t - from][REACH + lags[t]];
        }
    }

    /** Takes the nats by which a line is there at each distance from its bin. */
    private void addLine(float[] scores, int bin, double[] best, float[] shown) {
        for (int lag = 0; lag < LAGS; lag++) {
            float score = scores[place(bin, lag - REACH) - bin];
            best[lag] += score > -ABSENT_NATS ? score : -ABSENT_NATS;
            shown[lag] += score > 0 ? score : 0;
        }
    }

    private static void toFloats(byte[] levels, float[] row) {
        for (int k = 0; k < levels.length; k++) {
            row[k] = levels[k];
        }
    }
}
