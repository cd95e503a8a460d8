package ionlines.comb;

import java.util.List;

/**
 * Predicts how much of a peak may be a ghost. What a fit leaves of a bunch repeats with that bunch, so it lies on the
 * bunch's harmonics, and can lift only those harmonics of a peak that meet them.
 */
final class Ghosts {
    /** A peak this high, as a share of the strongest bunch, is more than the fits leave even on all of its harmonics. */
    private static final double LEFT_SHARE = 0.015;
    /** No ghost has more than this share of its bunch's height. */
    static final double MOST_SHARE = 0.2;

    /** A bunch that has been taken out. */
    interface Source {
        double frequency();

        double amplitude();
    }

    private Ghosts() {}

    /** Returns the share of a peak's height that lies on the harmonics of much stronger bunches, from 0 to 1. */
    static double sharedBy(List<? extends Source> bunches, List<HarmonicSum> sums, double frequency, double height) {
        double all = 0;
        double shared = 0;
        double[] stronger = bunches.stream()
                .filter(bunch -> MOST_SHARE * bunch.amplitude() > height)
                .mapToDouble(Source::frequency)
                .toArray();
        for (HarmonicSum sum : sums) {
            // The fit of each slice has an error of its own, which spreads what is left over as many bins.
            double reach = PulseTrain.SLICES * sum.bin();
            all += sum.at(frequency);
            shared += sum.at(frequency, harmonic -> meets(harmonic * frequency, stronger, reach));
        }
        return all > 0 ? Math.max(0, Math.min(1, shared / all)) : 1;
    }

    private static boolean meets(double tone, double[] frequencies, double reach) {
        for (double frequency : frequencies) {
            if (Math.abs(tone - frequency * Math.max(1, Math.rint(tone / frequency))) < reach) {
                return true;
            }
        }
        return false;
    }

    /** Returns what is left of a height once the ghost is taken off. */
    static double ownHeight(List<? extends Source> bunches, double height, double sharedShare) {
        boolean clear = bunches.stream().allMatch(bunch -> height > LEFT_SHARE * bunch.amplitude());
        return clear ? height : (1 - sharedShare) * height;
    }
}
