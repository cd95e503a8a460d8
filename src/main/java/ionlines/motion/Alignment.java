package ionlines.motion;

import ionlines.dsp.Segments;
import ionlines.dsp.Window;
import ionlines.linalg.Matrices;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** Measures the motion that the watched lines share, and turns the frame's samples back by it. */
final class Alignment {
    /** Centroids that stand still pass this in about one frame of a thousand. */
    static final double MOTION_NATS = 7;
    /** A path through noise gains a few nats by its own choice. */
    private static final double COARSE_NATS = 15;
    /** Less motion changes no figure by much of its error. */
    private static final double LEAST_RANGE_BINS = 0.1;
    /** Two steady tones beat, and can swing their centroid by up to this. */
    private static final double BEAT_RANGE_BINS = 3;

    private static final int MAX_PARTS = 64;
    private static final int LEAST_PART_BINS = 32;
    private static final int ROUNDS = 6;
    /** Halving the parts makes a spline 64 times smoother against its noise, so one length lies between these. */
    private static final double ROUGH = 20;

    private static final double SMOOTH = 0.1;
    /** A round that moves the path by less than this share of a bin, or of the centroids' noise, is the last. */
    private static final double SETTLED_BINS = 0.02;

    private static final double SETTLED_SHARE = 0.2;

    /**
     * What was taken out of a frame.
     *
     * @param fixed the positions of the tones that did not move, and were left in place
     */
    record Motion(Path path, Slope slope, Blur blur, List<Double> fixed) {}

    private final Scene scene;
    private final Segments segments;
    private final FixedTones fixed;
    private Path path;
    private Optional<Spline> curve = Optional.empty();
    private int parts = 1;
    private boolean turned;

    private Alignment(Scene scene) {
        this.scene = scene;
        segments = scene.segments();
        fixed = new FixedTones(segments, scene.floor());
        path = Path.still(segments);
    }

    /**
     * Leaves the frame as it was, to rounding, unless the motion is significant.
     *
     * @param far whether lines may have moved by more than their widths
     */
    static Optional<Motion> of(Scene scene, boolean far) {
        return new Alignment(scene).run(far);
    }

    private Optional<Motion> run(boolean far) {
        if (far) {
            searchFar();
        }
        refine();
        if (curve.isPresent() && fixed.pick(path)) {
            double[] window = Window.HANN.samples(segments.length());
            Path still = Path.still(segments);
            segments.change((s, re, im) -> {
                still.replace(path, s, re, im);
                fixed.lift(s, re, im, window);
                path.replace(still, s, re, im);
            });
            refine();
        }
        boolean moved = curve.isPresent() && path.range() > LEAST_RANGE_BINS && !isBeat() && !isDecay();
        Path taken = moved ? path : Path.still(segments);
        if (moved ? !fixed.positions().isEmpty() : turned) {
            segments.change((s, re, im) -> {
                taken.replace(path, s, re, im);
                fixed.putBack(s, re, im);
            });
        }
        return curve.filter(found -> moved)
                .map(found -> new Motion(path, found.slope(), found.blur(), fixed.positions()));
    }

    private boolean canCut(int into) {
        return into <= MAX_PARTS && segments.length() / into >= LEAST_PART_BINS;
    }

    /** Takes the longest parts within which the lines hardly move. */
    private void searchFar() {
        Optional<CoarsePath> best = Optional.empty();
        for (int tried = 1; canCut(tried) && best.filter(CoarsePath::resolved).isEmpty(); tried *= 4) {
            CoarsePath found = new CoarsePath(scene, tried);
            if (found.nats() > COARSE_NATS) {
                best = Optional.of(found);
                parts = tried;
            }
        }
        best.map(CoarsePath::lags).ifPresent(lags -> {
            take(scene.spline(
                    Arrays.stream(lags)
                            .mapToDouble(lag -> lag * scene.width(parts))
                            .toArray(),
                    parts));
        });
    }

    private void take(Spline spline) {
        Path next = new Path(segments, spline::at);
        segments.change((s, re, im) -> next.replace(path, s, re, im));
        path = next;
        curve = Optional.of(spline);
        turned = true;
    }

    private void refine() {
        for (int round = 0; round < ROUNDS; round++) {
            Centroids centroids = new Centroids(scene, parts);
            if (centroids.peaks().isEmpty()) {
                return;
            }
            double[] residuals = centroids.common();
            double[] offsets = taken(parts);
            Matrices.addScaled(offsets, 1, residuals);
            Spline spline = scene.spline(offsets, parts);
            if (!(spline.nats() > MOTION_NATS)) {
                curve = Optional.empty();
                return;
            }
            double[] change = taken(parts);
            take(spline);
            Matrices.addScaled(change, -1, taken(parts));
            if (spline.roughness() > ROUGH && canCut(2 * parts)) {
                parts *= 2;
            } else if (spline.roughness() < SMOOTH && parts > 1) {
                parts /= 2;
            } else if (rms(change) < Math.max(SETTLED_BINS, SETTLED_SHARE * rms(residuals))) {
                return;
            }
        }
    }

    private static double rms(double[] values) {
        return Math.sqrt(Matrices.dot(values, values) / values.length);
    }

    private double[] taken(int inParts) {
        double[] offsets = new double[segments.count() * inParts];
        Arrays.setAll(offsets, t -> path.at(t, inParts));
        return offsets;
    }

    /** Tones a whole number of bins apart beat alike in each segment. In its halves, that shows as no motion. */
    private boolean isBeat() {
        if (path.range() > BEAT_RANGE_BINS * scene.width(parts) || !canCut(2 * parts)) {
            return false;
        }
        Centroids halves = new Centroids(scene, 2 * parts);
        double[] taken = taken(2 * parts);
        return !halves.peaks().isEmpty() && Matrices.dot(halves.common(), taken) < -Matrices.dot(taken, taken) / 2;
    }

    /** A power supply moves all lines at once. A lone line that leaps is an ion and its daughter. */
    private boolean isDecay() {
        return path.leaps() && new Centroids(scene, 1).peaks().size() < 2;
    }
}
