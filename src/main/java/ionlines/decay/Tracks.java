package ionlines.decay;

import ionlines.decay.TrackScan.Mask;
import ionlines.decay.TrackScan.Track;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The best track of a whole spectrum. A stretch is scanned again only when something in it has changed. */
final class Tracks {
    /** A stretch in which so many tracks have led to nothing holds no ion that could be told from the rest. */
    private static final int MAX_FAILURES = 12;

    /** The noise is taken as level over so many bins. */
    private static final int NOISE_STEP_BINS = 64;

    /** A smaller change of the noise brings out no ion that was not nearly found before. */
    private static final double QUIETER = 0.85;

    /** A scan costs about as much as a look at so many shapes. The first of each stretch is bound to be made. */
    private static final int SCAN_SHAPES = 2;

    private static final class Stretch {
        final Reach core;
        final Reach seen;
        final int middleBin;
        final List<Mask> masks = new ArrayList<>();
        double[] scales = {};

        @Nullable
        Track best;

        int failures;

        Stretch(Reach core) {
            this.core = core;
            middleBin = (int) Math.round(core.middle());
            seen = Reach.of(middleBin).widened(TrackScan.BINS / 2.0);
        }
    }

    private final TrackScan scan = new TrackScan();
    private final List<Stretch> stretches = new ArrayList<>();
    private final Work work;
    private Bins bins;

    Tracks(Bins bins, List<Reach> searched, Work work) {
        this.bins = bins;
        this.work = work;
        for (Reach reach : searched) {
            int count = (int) Math.max(1, Math.ceil(reach.width() / (TrackScan.CORE_BINS - 8)));
            double width = reach.width() / count;
            for (int i = 0; i < count; i++) {
                stretches.add(new Stretch(new Reach(reach.low() + i * width, reach.low() + (i + 1) * width)));
            }
        }
    }

    /** Returns the best track that has so many nats. */
    Optional<Track> best(double leastNats) {
        Track best = null;
        for (Stretch stretch : stretches) {
            if (stretch.failures < MAX_FAILURES) {
                Track track = stretch.best == null ? scanned(stretch) : stretch.best;
                stretch.best = track;
                best = track.nats() >= (best == null ? leastNats : best.nats()) ? track : best;
            }
        }
        return Optional.ofNullable(best);
    }

    private Track scanned(Stretch stretch) {
        int count = Math.min(TrackScan.BINS, bins.length());
        int first = stretch.middleBin - count / 2;
        if (stretch.scales.length == 0) {
            stretch.scales = new double[(count - 1) / NOISE_STEP_BINS + 1];
            Arrays.setAll(
                    stretch.scales,
                    i -> 1 / Math.sqrt(bins.noise().at(first + i * NOISE_STEP_BINS + NOISE_STEP_BINS / 2)));
        } else {
            work.spend(SCAN_SHAPES, TrackScan.BINS);
        }
        double[] values = bins.values(first, count);
        for (int k = 0; k < count; k++) {
            // A real record's offset and mirror images are no ions.
            boolean hidden = bins.isReal() && (first + k <= 0 || 2 * (first + k) >= bins.length());
            double scale = hidden ? 0 : stretch.scales[k / NOISE_STEP_BINS];
            values[2 * k] *= scale;
            values[2 * k + 1] *= scale;
        }
        return scan.best(values, stretch.middleBin, stretch.core, stretch.masks);
    }

    /** Notes that these bins have changed. A stretch that had nothing gets nothing from that. */
    void changed(Reach reach, double leastNats) {
        for (Stretch stretch : stretches) {
            if (stretch.seen.meets(reach) && stretch.best != null && stretch.best.nats() >= leastNats) {
                stretch.best = null;
            }
        }
    }

    void mask(Mask mask) {
        Reach reach = mask.path().reach(1);
        for (Stretch stretch : stretches) {
            if (stretch.seen.meets(reach)) {
                stretch.masks.add(mask);
            }
        }
    }

    /** Passes over a track that has led to nothing, or over all of its stretch. */
    void dismiss(Track track, boolean wholeStretch) {
        mask(new Mask(track.path(), 0, Double.POSITIVE_INFINITY));
        for (Stretch stretch : stretches) {
            if (track.equals(stretch.best)) {
                stretch.failures += wholeStretch ? MAX_FAILURES : 1;
                stretch.best = null;
            }
        }
    }

    /** Goes on with a new transform of what is left of the record, and looks again where tails had hidden something. */
    void restart(Bins rest) {
        for (Stretch stretch : stretches) {
            boolean quieter = rest.noise().smoothAt(stretch.middleBin)
                    < QUIETER * bins.noise().smoothAt(stretch.middleBin);
            if (quieter || stretch.failures >= MAX_FAILURES) {
                stretch.best = null;
                stretch.scales = new double[0];
                stretch.failures = 0;
            }
        }
        bins = rest;
    }
}
