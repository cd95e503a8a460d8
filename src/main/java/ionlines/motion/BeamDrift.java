package ionlines.motion;

import ionlines.baseline.RoughFloor;
import ionlines.dsp.Periodogram;
import ionlines.dsp.Segments;
import ionlines.retrieval.LineSearch;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The motion that the lines of a frame share, to be taken out of any segments from the same time. */
public final class BeamDrift {
    /** A quick look needs only to tell lines from the floor, and takes them to be narrower than this share of the span. */
    private static final int ROUGH_BANDS = 8;

    private final Path path;
    private final List<Double> fixed;

    private BeamDrift(Path path, List<Double> fixed) {
        this.path = path;
        this.fixed = fixed;
    }

    /** Returns the path that {@link MovingLines} would take out of a frame, if any. Zero hertz lies at {@code originBin}. */
    public static Optional<BeamDrift> in(Periodogram frame, LineSearch search, Finder finder, double originBin) {
        Segments segments = new Segments(frame);
        MovingLines.Settings settings = new MovingLines.Settings(true, true, false, originBin);
        if (segments.count() < MovingLines.LEAST_SEGMENTS || !mayMove(segments, search, settings)) {
            return Optional.empty();
        }
        Reading still = PartTimeLines.read(segments, search, finder, true);
        Scene scene = MovingLines.scene(segments, still.floor(), search, settings);
        return MovingLines.common(scene, Changes.in(scene), still, search, finder, settings)
                .map(winner ->
                        new BeamDrift(winner.motion().path(), winner.motion().fixed()));
    }

    /** Most beams stand still, and to see that their lines need not be fitted. */
    private static boolean mayMove(Segments segments, LineSearch search, MovingLines.Settings settings) {
        double[] floor = new double[segments.length()];
        new RoughFloor().find(segments.meanPower(), search.usable().count() / ROUGH_BANDS, floor);
        if (!Arrays.stream(floor).allMatch(level -> level > 0)) {
            return false;
        }
        Scene scene = MovingLines.scene(segments, floor, search, settings);
        return (Changes.in(scene).any() && CoarseSearch.in(scene).isPresent())
                || new Alignment(scene).near().isPresent();
    }

    /** Returns how far the lines move, from peak to peak. */
    public double rangeBins() {
        return path.range();
    }

    /** Returns the mean offset in the segments that begin at these times. */
    public double meanBins(double[] starts) {
        return path.mean(path.scaling().referenceBin(), Presence.STEADY, starts);
    }

    /** Returns it with the spurs of an earlier path too, since a slow stretch does not show that they stay in place. */
    public BeamDrift after(BeamDrift earlier) {
        Stream<Double> others =
                earlier.fixed.stream().filter(bin -> fixed.stream().allMatch(own -> Math.abs(own - bin) > 1));
        return new BeamDrift(
                path,
                Stream.concat(fixed.stream(), others)
                        .limit(FixedTones.MAX_TONES)
                        .toList());
    }

    public BeamDrift plus(double bins) {
        return new BeamDrift(path.map(offset -> offset + bins), fixed);
    }

    /** Returns a beam that stays at an offset. */
    public BeamDrift heldAt(double bins) {
        return new BeamDrift(path.map(offset -> bins), fixed);
    }

    /** Returns a copy of some segments without the motion. They may overlap. */
    public Segments steadied(Periodogram some) {
        Segments segments = new Segments(some);
        Scaling scaling = path.scaling()
                .unlessWithin(Alignment.FINE_SCALING_BINS, some.length(), Math.max(path.highest(), -path.lowest()));
        return new Turning(segments).turned(path, scaling, new FixedTones(segments, fixed), true);
    }

    /** Returns a frame without the spurs that it knows of, which would otherwise hold a slow path back. */
    public Periodogram withoutSpurs(Periodogram frame) {
        Segments segments = new Segments(frame);
        return fixed.isEmpty()
                ? frame
                : new Turning(segments)
                        .turned(path.map(offset -> 0), Scaling.UNIFORM, new FixedTones(segments, fixed), false)
                        .frame();
    }

    /** Tells whether the path is known in the segment that begins at a time. It is not during a leap. */
    public boolean covers(double start) {
        return path.range() == 0 || path.covers(start);
    }
}
