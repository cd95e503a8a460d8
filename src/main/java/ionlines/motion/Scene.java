package ionlines.motion;

import ionlines.dsp.Segments;
import ionlines.linalg.Matrices;
import ionlines.retrieval.BinRange;
import java.util.List;
import java.util.Optional;

/**
 * A frame in which motion is looked for. Its segments may be cut into parts, whose bins are as many times wider.
 *
 * @param floor the noise power of every bin
 * @param watched the bins whose lines count
 * @param scalings how the lines may share a motion, the likeliest first
 * @param duration of the frame, in segments; the scene may hold only some of them
 */
record Scene(Segments segments, double[] floor, BinRange watched, List<Scaling> scalings, double duration) {
    /** The odds against a motion. Centroids that stand still overcome them in about one frame of a thousand. */
    private static final double MOTION_NATS = 7;

    private static final int MAX_PARTS = 64;
    private static final int LEAST_PART_BINS = 32;

    Scene(Segments segments, double[] floor, BinRange watched, List<Scaling> scalings) {
        this(segments, floor, watched, scalings, segments.start(segments.count() - 1) + 1);
    }

    Scene with(Segments others) {
        return new Scene(others, floor, watched, scalings, duration);
    }

    boolean canCut(int parts) {
        return parts <= MAX_PARTS && size(parts) >= LEAST_PART_BINS;
    }

    int size(int parts) {
        return segments.length() / parts;
    }

    /** Returns how many of the frame's bins make one of a part. */
    double width(int parts) {
        return (double) segments.length() / size(parts);
    }

    BinRange watched(int parts) {
        return new BinRange((int) Math.max(0, Math.floor(coarse(watched.from(), parts))), (int)
                Math.min(size(parts), Math.ceil(coarse(watched.to(), parts))));
    }

    private double coarse(int bin, int parts) {
        int zero = segments.length() / 2;
        int coarseZero = size(parts) / 2;
        return (bin - zero) / width(parts) + coarseZero;
    }

    /** Returns the place among the frame's bins of a position among those of a part. */
    double fine(double position, int parts) {
        int zero = segments.length() / 2;
        int coarseZero = size(parts) / 2;
        return (position - coarseZero) * width(parts) + zero;
    }

    /** Averages values of the frame's bins over each bin of a part. */
    double[] binned(double[] values, int parts) {
        if (parts == 1) {
            return values;
        }
        double[] binned = new double[size(parts)];
        for (int k = 0; k < binned.length; k++) {
            long middle = Math.round((k - binned.length / 2) * width(parts)) + values.length / 2;
            int from = (int) Math.max(0, middle - parts / 2);
            int to = (int) Math.min(values.length, middle + parts / 2 + 1);
            binned[k] = Matrices.sum(values, from, to) / (to - from);
        }
        return binned;
    }

    /** Returns the middle of each part, in segments from the frame's start. */
    double[] times(int parts) {
        double[] times = new double[segments.count() * parts];
        for (int i = 0; i < times.length; i++) {
            times[i] = segments.start(i / parts) + (i % parts + 0.5) / parts;
        }
        return times;
    }

    /** Returns the spline through offsets, one for each part, unless a constant suits them better. It runs on through the segments that the scene leaves out. */
    Optional<Spline> spline(Series offsets, int parts) {
        return offsets.count() >= Spline.LEAST_POINTS && offsets.hintsAtMotion(MOTION_NATS / 2)
                ? Optional.of(new Spline(times(parts), offsets, 1.0 / parts))
                        .filter(spline -> spline.nats() > MOTION_NATS)
                        .map(spline -> spline.runningOn(
                                segments.start(0), duration - segments.start(segments.count() - 1) - 1))
                : Optional.empty();
    }

    Path path(Spline spline, Scaling scaling) {
        return new Path(spline, scaling, segments, duration);
    }
}
