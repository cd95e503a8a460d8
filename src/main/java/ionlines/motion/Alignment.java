package ionlines.motion;

import ionlines.dsp.Segments;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Measures a motion that the watched lines may share. Whether it is kept is for the {@link Score} to say. */
final class Alignment {
    private static final int ROUNDS = 6;
    /** Halving the parts makes a spline 64 times smoother against its noise, so one length lies between these. */
    private static final double ROUGH = 20;

    private static final double SMOOTH = 0.1;
    /** A round that moves the path by less than this share of a bin, or of the centroids' noise, is the last. */
    private static final double SETTLED_BINS = 0.02;

    private static final double SETTLED_SHARE = 0.2;
    /** Resampling is dear. If no line would end up further off without it, centroids do not need it. */
    private static final double ROUGH_SCALING_BINS = 0.25;
    /** The same for the lines that are reported. */
    static final double FINE_SCALING_BINS = 1e-3;

    /**
     * A path, and the frame without it.
     *
     * @param fixed the positions of the tones that did not move, and were left in place
     * @param aligned valid until the next path is measured
     */
    record Motion(Path path, List<Double> fixed, Segments aligned) {
        /** Returns a line of the aligned frame with the path, unless it is one of those tones. */
        TimedLine carry(TimedLine line) {
            return fixed.stream().allMatch(bin -> Math.abs(bin - line.aligned().bin()) > 1) ? line.along(path) : line;
        }

        /** Returns a finder that joins to each line what the path's own error has split off it. */
        Finder joining(Finder finder) {
            Blur blur = path.spline().blur();
            return (frame, search) -> blur.joined(finder.find(frame, search.blurred(Math.sqrt(blur.variance()))));
        }
    }

    private final Scene scene;
    private @Nullable Turning turning;
    private int parts;

    Alignment(Scene scene) {
        this.scene = scene;
    }

    /** Starts from lines that stand still, and so follows them no further than their widths. */
    Optional<Motion> near() {
        parts = 1;
        return next(Centroids.of(scene, 1), new double[scene.segments().count()], Scaling.UNIFORM)
                .flatMap(this::from);
    }

    /** Starts from a coarse path. */
    Optional<Motion> far(CoarsePath coarse) {
        return scene.spline(coarse.offsets(), coarse.parts()).flatMap(spline -> from(spline, coarse));
    }

    /** Starts from a spline through a coarse path. */
    Optional<Motion> from(Spline spline, CoarsePath coarse) {
        parts = coarse.parts();
        return from(scene.path(spline, coarse.scaling()));
    }

    private Optional<Motion> from(Path start) {
        FixedTones fixed = new FixedTones(scene.segments(), scene.floor());
        return refined(start, fixed)
                .flatMap(path -> fixed.pick(
                                path,
                                turned(path, ROUGH_SCALING_BINS, fixed, false).meanPower())
                        ? refined(path, fixed)
                        : Optional.of(path))
                .map(path -> scene.path(path.spline().withLeap(), path.scaling()))
                .map(path -> new Motion(
                        path, fixed.positions(), path.withoutLeap(turned(path, FINE_SCALING_BINS, fixed, true))));
    }

    private Scaling scaling(Path path, double toleranceBins) {
        return path.scaling().unlessWithin(toleranceBins, scene.watched().count(), path.range());
    }

    private Segments turned(Path path, double toleranceBins, FixedTones fixed, boolean putBack) {
        if (turning == null) {
            turning = new Turning(scene.segments());
        }
        return turning.turned(path, scaling(path, toleranceBins), fixed, putBack);
    }

    private Optional<Path> next(List<Centroids.Peak> peaks, double[] taken, Scaling takenScaling) {
        if (peaks.isEmpty()) {
            return Optional.empty();
        }
        Consensus common = Consensus.of(peaks, scene.scalings(), taken, takenScaling);
        return scene.spline(common.offsets(), parts).map(spline -> scene.path(spline, common.scaling()));
    }

    private Optional<Path> refined(Path start, FixedTones fixed) {
        Path path = start;
        for (int round = 0; round < ROUNDS; round++) {
            double roughness = path.spline().roughness();
            if (round > 0 && roughness > ROUGH && scene.canCut(2 * parts)) {
                parts *= 2;
            } else if (round > 0 && roughness < SMOOTH && parts > 1) {
                parts /= 2;
            }
            List<Centroids.Peak> peaks =
                    Centroids.of(scene.with(turned(path, ROUGH_SCALING_BINS, fixed, false)), parts);
            if (peaks.isEmpty()) {
                break;
            }
            Optional<Path> next = next(peaks, path.at(scene.times(parts)), scaling(path, ROUGH_SCALING_BINS));
            if (next.isEmpty()) {
                return next;
            }
            Spline spline = next.get().spline();
            boolean settled = spline.distance(path.spline()) < Math.max(SETTLED_BINS, SETTLED_SHARE * spline.noise());
            path = next.get();
            boolean suits = (spline.roughness() <= ROUGH || !scene.canCut(2 * parts))
                    && (spline.roughness() >= SMOOTH || parts == 1);
            if (settled && suits) {
                break;
            }
        }
        return Optional.of(path);
    }
}
