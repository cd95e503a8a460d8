package ionlines.retrieval;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.LongFunction;
import java.util.stream.IntStream;

/**
 * The outcome of seeded frames. Pulls are (estimate - truth) / stated error, over the true lines that were found.
 *
 * @param exactShare frames with as many lines as were put in
 * @param foundShare true lines that were found
 * @param extraPerFrame lines that match none
 * @param flaggedShare found lines that have a flag. The pulls are those of the others
 * @param wrongShare found lines that have none, and yet are off by more than four of their errors
 */
record Trials(
        double exactShare,
        double foundShare,
        double extraPerFrame,
        double frequencyPull,
        double powerPull,
        double rmsErrorBins,
        double flaggedShare,
        double wrongShare) {

    static Trials run(int frames, double toleranceBins, LongFunction<Scene> scenes) {
        return run(frames, toleranceBins, scenes, Scene::lines);
    }

    static Trials run(
            int frames, double toleranceBins, LongFunction<Scene> scenes, Function<Scene, List<FoundLine>> finder) {
        double[] sums = IntStream.range(0, frames)
                .parallel()
                .mapToObj(seed -> {
                    Scene scene = scenes.apply(seed);
                    return score(scene.truths, finder.apply(scene), toleranceBins);
                })
                .reduce((a, b) -> IntStream.range(0, a.length)
                        .mapToDouble(i -> a[i] + b[i])
                        .toArray())
                .orElseThrow();
        return new Trials(
                sums[0] / frames,
                sums[2] / sums[1],
                sums[3] / frames,
                Math.sqrt(sums[4] / (sums[2] - sums[7])),
                Math.sqrt(sums[5] / (sums[2] - sums[7])),
                Math.sqrt(sums[6] / sums[2]),
                sums[7] / sums[2],
                sums[8] / sums[2]);
    }

    private static double[] score(List<Scene.Truth> truths, List<FoundLine> lines, double toleranceBins) {
        double[] sums = {lines.size() == truths.size() ? 1 : 0, truths.size(), 0, 0, 0, 0, 0, 0, 0};
        List<FoundLine> unmatched = new ArrayList<>(lines);
        for (Scene.Truth truth : truths) {
            unmatched.stream()
                    .filter(line -> Math.abs(line.bin() - truth.bin()) < toleranceBins)
                    .min(Comparator.comparingDouble(line -> Math.abs(line.bin() - truth.bin())))
                    .ifPresent(line -> {
                        unmatched.remove(line);
                        sums[2]++;
                        if (line.flags().isEmpty()) {
                            double frequency = Math.pow((line.bin() - truth.bin()) / line.binSigma(), 2);
                            double power = Math.pow((line.power() - truth.power()) / line.powerSigma(), 2);
                            sums[4] += frequency;
                            sums[5] += power;
                            sums[8] += Math.max(frequency, power) > 16 ? 1 : 0;
                        } else {
                            sums[7]++;
                        }
                        sums[6] += Math.pow(line.bin() - truth.bin(), 2);
                    });
        }
        sums[3] = unmatched.size();
        return sums;
    }

    @Override
    public String toString() {
        return String.format(
                Locale.ROOT,
                "exact %.3f  found %.3f  extra %.3f  pull f %.2f  pull P %.2f  rms %.2g bins  flagged %.3f",
                exactShare,
                foundShare,
                extraPerFrame,
                frequencyPull,
                powerPull,
                rmsErrorBins,
                flaggedShare);
    }
}
