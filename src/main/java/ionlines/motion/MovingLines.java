package ionlines.motion;

import ionlines.dsp.Periodogram;
import ionlines.dsp.Segments;
import ionlines.retrieval.BinRange;
import ionlines.retrieval.FoundLine;
import ionlines.retrieval.LineFinder;
import ionlines.retrieval.LineSearch;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * The lines of a frame in which they may come, go and move: first by what they share, then each on its own.
 *
 * @param lines by rising frequency
 * @param result the floor and the findings of the aligned frame
 * @param aligned the frame without the motion that the lines share; the frame itself if there is none
 * @param commonBins the peak-to-peak size of that motion, for the line that it moves most
 */
public record MovingLines(List<Moving> lines, LineFinder.Result result, Segments aligned, double commonBins) {
    /** With fewer, nothing is followed. */
    public static final int LEAST_SEGMENTS = 4;

    /**
     * A line at its mean place while it is there.
     *
     * @param beamBins how far the common motion had taken it at those times, from its mean over the whole frame
     * @param parent the carrier, if it is a side band
     */
    public record Moving(
            FoundLine line, Presence presence, Optional<Slope> slope, double beamBins, Optional<FoundLine> parent) {}

    /**
     * What is followed.
     *
     * @param presence whether the figures of a line allow for its coming and going
     * @param sidebands whether a carrier is given the lines that its modulation makes
     * @param originBin where zero hertz lies, which may be far outside the spectrum
     */
    public record Settings(boolean drift, boolean presence, boolean sidebands, double originBin) {}

    /** Leaves the frame as it is. */
    public static MovingLines find(Periodogram frame, LineSearch search, Finder finder, Settings settings) {
        Segments segments = new Segments(frame);
        Reading still = PartTimeLines.read(segments, search, finder, settings.presence());
        if (!settings.drift() || segments.count() < LEAST_SEGMENTS) {
            return of(still, Optional.empty(), segments.starts(), search, settings);
        }
        Scene scene = scene(still.segments(), still.floor(), search, settings);
        Changes changes = Changes.in(scene);
        LineSearch open = Searches.open(search);
        Optional<PathChoice.Winner> common = common(scene, changes, still, search, finder, settings);
        Reading reading = common.map(winner ->
                        open.equals(search) ? winner.reading() : read(winner.motion(), search, finder, settings))
                .orElse(still);
        Optional<Path> path = common.map(winner -> winner.motion().path());
        if (search.linesPerBand() == 0) {
            Scene aligned = common.isPresent() ? scene(reading.segments(), reading.floor(), search, settings) : scene;
            OwnPaths own = new OwnPaths(aligned, search, settings.presence(), path);
            reading = reading.with(own.follow(reading.lines(), common.isPresent() ? Changes.in(aligned) : changes));
        }
        return of(reading, path, segments.starts(), search, settings);
    }

    /** Returns the path that the lines share, if it makes the scene likelier than they do as they stand. */
    static Optional<PathChoice.Winner> common(
            Scene scene, Changes changes, Reading still, LineSearch search, Finder finder, Settings settings) {
        // All lines have a say, whether or not they are wanted.
        LineSearch open = Searches.open(search);
        return PathChoice.of(
                        scene,
                        changes.any(),
                        () -> (open.equals(search)
                                        ? still
                                        : PartTimeLines.read(scene.segments(), open, finder, settings.presence()))
                                .lines(),
                        motion -> read(motion, open, finder, settings))
                .filter(MovingLines::isShared);
    }

    /** Lines that are never there together, as a parent and its daughter, cannot show that they share a path. */
    private static boolean isShared(PathChoice.Winner winner) {
        List<TimedLine> moving = winner.moving();
        return moving.size() == 1
                || Arrays.stream(winner.reading().segments().starts())
                        .anyMatch(start -> moving.stream()
                                        .filter(line -> line.presence().fills(start))
                                        .count()
                                > 1);
    }

    static Scene scene(Segments segments, double[] floor, LineSearch search, Settings settings) {
        BinRange usable = search.usable();
        // A span that holds zero hertz has been mixed down from a frequency that nobody has given.
        List<Scaling> scalings = settings.originBin() < usable.from()
                ? List.of(Scaling.proportional(settings.originBin(), usable.to()), Scaling.UNIFORM)
                : List.of(Scaling.UNIFORM);
        return new Scene(segments, floor, usable, scalings);
    }

    private static Reading read(Alignment.Motion motion, LineSearch search, Finder finder, Settings settings) {
        Path path = motion.path();
        // Interference that is no tone has been smeared by the path.
        List<BinRange> excluded = search.excluded().stream()
                .map(range -> motion.fixed().stream().anyMatch(range::holds)
                        ? range
                        : BinRange.around(
                                        range.from() - path.scaling().at(range.from()) * path.highest(),
                                        range.to() - path.scaling().at(range.to()) * path.lowest(),
                                        0)
                                .within(search.usable()))
                .toList();
        return PartTimeLines.read(
                        motion.aligned(),
                        Searches.excluding(search, excluded),
                        motion.joining(finder),
                        settings.presence())
                .map(motion::carry);
    }

    private static MovingLines of(
            Reading reading, Optional<Path> common, double[] starts, LineSearch search, Settings settings) {
        List<Sidebands.Owned> owned = settings.sidebands()
                        && search.linesPerBand() == 0
                        && reading.segments().count() >= LEAST_SEGMENTS
                ? Sidebands.in(reading, search.usable(), common)
                : reading.lines().stream().map(Sidebands.Owned::new).toList();
        double commonBins = 0;
        List<Moving> lines = new ArrayList<>();
        for (Sidebands.Owned each : owned) {
            TimedLine line = each.line();
            double bin = line.aligned().bin();
            Optional<Path> beam = common.filter(line.paths()::contains);
            commonBins = Math.max(
                    commonBins,
                    beam.map(path -> path.scaling().at(bin) * path.range()).orElse(0.0));
            double beamBins =
                    beam.map(path -> path.mean(bin, line.presence(), starts)).orElse(0.0);
            lines.add(new Moving(
                    line.atMean(starts),
                    line.presence(),
                    line.slope(),
                    beamBins,
                    each.parent().map(parent -> parent.atMean(starts))));
        }
        lines.sort(Comparator.comparingDouble(moving -> moving.line().bin()));
        // After a leap no line was ever at its mean place, and the power supply may have rung.
        LineFinder.Result found = reading.result();
        boolean misfit = found.misfit() || common.filter(Path::leaps).isPresent();
        return new MovingLines(
                lines,
                new LineFinder.Result(found.lines(), found.floor(), found.crowded(), misfit),
                reading.segments(),
                commonBins > 0 ? commonBins : common.map(Path::range).orElse(0.0));
    }
}
