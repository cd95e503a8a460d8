package ionlines.retrieval;

import ionlines.Rate;
import ionlines.analysis.FrameResult;
import ionlines.model.Line;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** What says nothing about a line does not change it beyond its error. The frames are the yardstick's. */
@Tag("long")
@Tag("statistics")
class InvarianceTest {
    private static final int FRAMES = 40;
    private static final double MOST_CHANGED = 0.01;
    /** The searches are greedy, and may end elsewhere when they meet the same humps in another order. */
    private static final double MOST_CHANGED_BY_MIRROR = 0.03;

    /** A weaker line may come and go at the threshold. */
    private static final double SURE_SIGMAS = 5;

    private record Frame(Draw draw, double[] samples, List<Line> sure) {}

    private static List<Frame> frames;

    @BeforeAll
    static void analyse() {
        frames = IntStream.iterate(0, seed -> seed + 1)
                .filter(seed -> Integer.parseInt(Factor.drawn(seed).get(Factor.CROWD)) > 1
                        && Integer.parseInt(Factor.drawn(seed).get(Factor.AVERAGES)) == 16)
                .limit(FRAMES)
                .boxed()
                .toList()
                .parallelStream()
                .map(seed -> frame(Draw.of(seed)))
                .toList();
    }

    private static Frame frame(Draw draw) {
        double[] samples = draw.received();
        FrameResult result = draw.analysed(samples);
        return new Frame(
                draw,
                samples,
                result.lines().stream()
                        .filter(line ->
                                !Score.isFlagged(line, result) && line.power() > SURE_SIGMAS * line.powerSigma())
                        .toList());
    }

    /** The change must multiply offsets from the centre by {@code side}, and powers by {@code gain}. */
    private static void assertUnchanged(Function<Frame, double[]> change, int side, double gain) {
        double most = side < 0 ? MOST_CHANGED_BY_MIRROR : MOST_CHANGED;
        List<int[]> counts = frames.parallelStream()
                .map(frame -> {
                    List<Line> after =
                            frame.draw().analysed(change.apply(frame)).lines();
                    long changed = frame.sure().stream()
                            .filter(line -> after.stream().noneMatch(other -> agree(line, other, side, gain)))
                            .count();
                    return new int[] {(int) changed, frame.sure().size()};
                })
                .toList();
        Rate.share(counts, count -> count[0], count -> count[1]).assertAtMost("changed", most);
    }

    private static boolean agree(Line line, Line other, int side, double gain) {
        double offHz = side * (other.frequencyHz() - Draw.CENTRE_HZ) - (line.frequencyHz() - Draw.CENTRE_HZ);
        return Math.abs(offHz) < line.frequencySigmaHz()
                && Math.abs(other.power() / gain - line.power()) < line.powerSigma();
    }

    @Test
    void aGainChangesOnlyTheUnitOfPower() {
        double gain = 3.7e-9;
        assertUnchanged(
                frame -> Arrays.stream(frame.samples())
                        .map(v -> v * Math.sqrt(gain))
                        .toArray(),
                1,
                gain);
    }

    @Test
    void aMirroredSpectrumHasTheMirroredLines() {
        assertUnchanged(
                frame -> IntStream.range(0, frame.samples().length)
                        .mapToDouble(i -> i % 2 == 0 ? frame.samples()[i] : -frame.samples()[i])
                        .toArray(),
                -1,
                1);
    }

    @Test
    void aDistantLineLeavesTheOthersAlone() {
        assertUnchanged(
                frame -> {
                    Scene scene = frame.draw().scene();
                    Scene distant = new Scene(scene.length, scene.averages, -1 - frames.indexOf(frame))
                            .floor(scene::floorAt)
                            .gaussian(0.12 * scene.length, 3, 20);
                    return Nuisance.sum(frame.samples(), distant.series(false, true));
                },
                1,
                1);
    }
}
