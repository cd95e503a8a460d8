package ionlines.motion;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;

/** Lets the paths that can be measured in a scene compete with its lines as they stand. */
final class PathChoice {
    /** A path that has won, the lines that it won by, and by how many nats. */
    record Winner(Alignment.Motion motion, Reading reading, double gain) {
        List<TimedLine> moving() {
            return reading.lines().stream()
                    .filter(line -> !line.paths().isEmpty())
                    .toList();
        }
    }

    private PathChoice() {}

    /**
     * Returns the first path with which the scene is likelier than without.
     *
     * @param far whether lines may have moved by more than their widths
     * @param stillLines asked for only if there is a path
     * @param reader finds the lines of an aligned frame, and gives them their path
     */
    static Optional<Winner> of(
            Scene scene,
            boolean far,
            Supplier<List<TimedLine>> stillLines,
            Function<Alignment.Motion, Reading> reader) {
        Alignment alignment = new Alignment(scene);
        Function<Alignment.Motion, Optional<Winner>> contest =
                motion -> Optional.of(judged(scene, motion, reader.apply(motion), stillLines.get()))
                        .filter(winner -> winner.gain() > 0 && beatsDecays(winner));
        return (far ? CoarseSearch.in(scene) : Optional.<CoarsePath>empty())
                .flatMap(alignment::far)
                .flatMap(contest)
                .or(() -> alignment.near().flatMap(contest));
    }

    /**
     * The path must beat the lines that were found without it, and its own lines held still: those may merely have the
     * better shapes. A smear of weak lines passes for floor, so each account may also stand on the aligned frame's lower one.
     */
    private static Winner judged(Scene scene, Alignment.Motion motion, Reading reading, List<TimedLine> still) {
        Scene known = scene.with(motion.path().withoutLeap(scene.segments()));
        double[] lower = new double[scene.floor().length];
        Arrays.setAll(lower, k -> Math.min(scene.floor()[k], reading.floor()[k]));
        List<double[]> floors = List.of(scene.floor(), lower);
        double[] starts = known.segments().starts();
        List<TimedLine> held = reading.lines().stream()
                .map(line -> new TimedLine(line.atMean(starts), line.presence(), List.of()))
                .toList();
        double gain = Math.min(Score.cost(known, floors, still), Score.cost(known, floors, held))
                - Score.cost(known, floors, reading.lines());
        return new Winner(motion, reading, gain);
    }

    /** A parent and its daughter fit the leap of one line just as well, and are far more common than a step of the magnets. */
    private static boolean beatsDecays(Winner winner) {
        return winner.moving().size() > (winner.motion().path().leaps() ? 1 : 0);
    }
}
