package ionlines.retrieval;

import ionlines.Rate;
import ionlines.retrieval.Score.Judged;
import ionlines.retrieval.Score.Verdict;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The rates of Schottky mode over frames whose every {@link Factor} is drawn at random. */
record Yardstick(List<Score> frames) {
    static Yardstick run(int frames) {
        return new Yardstick(IntStream.range(0, frames)
                .parallel()
                .mapToObj(seed -> Score.of(Draw.of(seed)))
                .toList());
    }

    Yardstick where(Factor factor, String value) {
        return new Yardstick(frames.stream()
                .filter(frame -> frame.factors().get(factor).equals(value))
                .toList());
    }

    /** Of the clear lines. */
    Rate found() {
        return Rate.share(frames, Score::found, Score::clear);
    }

    /** Of the clear lines, those that are right and have no flag. */
    Rate plain() {
        return Rate.share(frames, Score::plain, Score::clear);
    }

    Rate falsePerFrame() {
        return Rate.mean(frames, frame -> frame.count(Verdict.FALSE), frame -> 1);
    }

    /** Of all lines in the lists. */
    Rate flagged() {
        return Rate.share(
                frames,
                frame -> frame.count(Verdict.FLAGGED),
                frame -> frame.lines().size());
    }

    /** Of the lines that have no flag and are not false. */
    Rate wrong() {
        return Rate.share(
                frames,
                frame -> frame.count(Verdict.WRONG),
                frame -> frame.count(Verdict.WRONG) + frame.count(Verdict.RIGHT));
    }

    /** The rms over lone lines that are right. In a group, the choice of the best reading would lower it. */
    Rate pull(ToDoubleFunction<Judged> pull) {
        return Rate.mean(
                        frames,
                        frame -> lone(frame).mapToDouble(pull).map(x -> x * x).sum(),
                        frame -> (double) lone(frame).count())
                .root();
    }

    private static Stream<Judged> lone(Score frame) {
        return frame.lines().stream().filter(line -> line.lone() && line.verdict() == Verdict.RIGHT);
    }
}
