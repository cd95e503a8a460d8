package ionlines.retrieval;

import ionlines.Rate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.LongFunction;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** The outcome of seeded frames. Pulls are (estimate - truth) / stated error, over the true lines that were found. */
record Trials(List<Frame> frames) {
    private static final double WRONG_SIGMAS = 4;

    /** How far the rms of honest pulls may truly be from 1. */
    private static final double PULL_TOLERANCE = 0.15;

    private static final double MOST_WRONG = 0.01;

    record Match(FoundLine line, Scene.Truth truth) {
        double errorBins() {
            return line.bin() - truth.bin();
        }

        double frequencyPull() {
            return errorBins() / line.binSigma();
        }

        double powerPull() {
            return (line.power() - truth.power()) / line.powerSigma();
        }

        boolean flagged() {
            return !line.flags().isEmpty();
        }

        boolean far() {
            return Math.max(Math.abs(frequencyPull()), Math.abs(powerPull())) > WRONG_SIGMAS;
        }
    }

    record Frame(int truths, int lines, List<Match> matches) {
        double count(Predicate<Match> which) {
            return (double) matches.stream().filter(which).count();
        }
    }

    static Trials run(int frames, double toleranceBins, LongFunction<Scene> scenes) {
        return run(frames, toleranceBins, scenes, Scene::lines);
    }

    static Trials run(
            int frames, double toleranceBins, LongFunction<Scene> scenes, Function<Scene, List<FoundLine>> finder) {
        return new Trials(IntStream.range(0, frames)
                .parallel()
                .mapToObj(seed -> {
                    Scene scene = scenes.apply(seed);
                    return matched(scene.truths, finder.apply(scene), toleranceBins);
                })
                .toList());
    }

    private static Frame matched(List<Scene.Truth> truths, List<FoundLine> lines, double toleranceBins) {
        List<FoundLine> unmatched = new ArrayList<>(lines);
        List<Match> matches = new ArrayList<>();
        for (Scene.Truth truth : truths) {
            unmatched.stream()
                    .filter(line -> Math.abs(line.bin() - truth.bin()) < toleranceBins)
                    .min(Comparator.comparingDouble(line -> Math.abs(line.bin() - truth.bin())))
                    .ifPresent(line -> {
                        unmatched.remove(line);
                        matches.add(new Match(line, truth));
                    });
        }
        return new Frame(truths.size(), lines.size(), matches);
    }

    /** Frames with as many lines as were put in. */
    Rate exact() {
        return Rate.share(frames, frame -> frame.lines() == frame.truths());
    }

    /** True lines that were found. */
    Rate found() {
        return Rate.share(frames, frame -> frame.matches().size(), Frame::truths);
    }

    /** Lines in a frame that match none. */
    Rate extra() {
        return Rate.mean(frames, frame -> frame.lines() - frame.matches().size(), frame -> 1);
    }

    /** Of the found lines. */
    Rate share(Predicate<Match> which) {
        return Rate.share(
                frames, frame -> frame.count(which), frame -> frame.matches().size());
    }

    Rate rms(ToDoubleFunction<Match> figure, Predicate<Match> which) {
        return Rate.mean(
                        frames,
                        frame -> frame.matches().stream()
                                .filter(which)
                                .mapToDouble(figure)
                                .map(x -> x * x)
                                .sum(),
                        frame -> frame.count(which))
                .root();
    }

    /** Lines that are far off are counted apart, since one of them would decide the rms. */
    void assertHonest(Predicate<Match> which) {
        share(which.and(Match::far)).assertAtMost("far off", MOST_WRONG);
        Predicate<Match> near = which.and(match -> !match.far());
        rms(Match::frequencyPull, near).assertNear("frequency pull", 1, PULL_TOLERANCE);
        rms(Match::powerPull, near).assertNear("power pull", 1, PULL_TOLERANCE);
    }

    double exactShare() {
        return exact().value();
    }

    double foundShare() {
        return found().value();
    }

    double extraPerFrame() {
        return extra().value();
    }

    /** This and the next are over the lines without a flag. */
    double frequencyPull() {
        return rms(Match::frequencyPull, match -> !match.flagged()).value();
    }

    double powerPull() {
        return rms(Match::powerPull, match -> !match.flagged()).value();
    }

    double rmsErrorBins() {
        return rms(Match::errorBins, match -> true).value();
    }

    double flaggedShare() {
        return share(Match::flagged).value();
    }

    double wrongShare() {
        return share(match -> !match.flagged() && match.far()).value();
    }

    @Override
    public String toString() {
        return String.format(
                Locale.ROOT,
                "exact %.3f  found %.3f  extra %.3f  pull f %.2f  pull P %.2f  rms %.2g bins  flagged %.3f",
                exactShare(),
                foundShare(),
                extraPerFrame(),
                frequencyPull(),
                powerPull(),
                rmsErrorBins(),
                flaggedShare());
    }
}
