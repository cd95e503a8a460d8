package ionlines.motion;

import ionlines.dsp.Segments;
import ionlines.linalg.Matrices;
import ionlines.retrieval.BinRange;

/**
 * A frame in which motion is looked for. Its segments may be cut into parts, whose bins are as many times wider.
 *
 * @param floor the noise power of every bin
 * @param watched the bins whose lines count
 */
record Scene(Segments segments, double[] floor, BinRange watched) {
    private static final double HINT_NATS = Alignment.MOTION_NATS / 2;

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

    /** Tells whether offsets, one for each segment, show a motion. */
    boolean moves(double[] offsets) {
        return mayMove(offsets) && spline(offsets, 1).nats() > Alignment.MOTION_NATS;
    }

    /** Spares most still lines the spline: a motion shows as a slope or a bend, or makes neighbours alike. */
    private static boolean mayMove(double[] offsets) {
        int count = offsets.length;
        double slope = 0;
        double bend = 0;
        for (int t = 0; t < count; t++) {
            double x = (2 * t + 1.0) / count - 1;
            slope += x * offsets[t];
            bend += (x * x - 1.0 / 3) * offsets[t];
        }
        double squares = Matrices.dot(offsets, offsets);
        double explained = (3 * slope * slope + 11.25 * bend * bend) / count / squares;
        double alike = Matrices.dot(offsets, 0, offsets, 1, count - 1) / squares;
        return explained > Math.min(0.5, 2 * HINT_NATS / count) || alike > Math.sqrt(2 * HINT_NATS / count);
    }

    Spline spline(double[] offsets, int parts) {
        return new Spline(times(parts), offsets, 1.0 / parts);
    }
}
