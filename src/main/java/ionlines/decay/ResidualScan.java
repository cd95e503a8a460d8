package ionlines.decay;

import ionlines.linalg.Matrices;
import java.util.ArrayList;
import java.util.List;

/** Matched filters for lines of a few widths, to find what a window's fit has left over. Safe to share. */
final class ResidualScan {
    private static final double[] DECAYS = {0.5, 6, 24};
    private static final int[] STEPS_PER_BIN = {3, 2, 1};
    private static final int[] REACH_BINS = {4, 7, 16};

    /** Where another pole would gain the most, and about how many nats. */
    record Match(Pole pole, double gain) {}

    private record Filter(double offsetBins, double decay, int reach, double[] pattern) {}

    private final List<Filter> filters = new ArrayList<>();

    ResidualScan(int length) {
        for (int d = 0; d < DECAYS.length; d++) {
            for (int step = 0; step < STEPS_PER_BIN[d]; step++) {
                Pole pole = new Pole((double) step / STEPS_PER_BIN[d], DECAYS[d]);
                double[] pattern = new double[2 * (2 * REACH_BINS[d] + 1)];
                pole.pattern(-REACH_BINS[d], length, pattern, new double[pattern.length]);
                double scale = 1 / Math.sqrt(Matrices.dot(pattern, pattern));
                filters.add(new Filter(pole.bin(), pole.decay(), REACH_BINS[d], Window.times(pattern, scale, 0)));
            }
        }
    }

    /** Looks at the bins {@code from} up to {@code to} of a residual that starts at {@code firstBin}. */
    Match strongest(double[] residual, int firstBin, int from, int to) {
        int bins = residual.length / 2;
        Match best = new Match(new Pole(firstBin, 0), 0);
        for (Filter filter : filters) {
            double[] pattern = filter.pattern();
            for (int centre = from; centre < to; centre++) {
                double re = 0;
                double im = 0;
                int shift = 2 * (filter.reach() - centre);
                int end = 2 * Math.min(bins, centre + filter.reach() + 1);
                for (int k = 2 * Math.max(0, centre - filter.reach()); k < end; k += 2) {
                    re += pattern[k + shift] * residual[k] + pattern[k + shift + 1] * residual[k + 1];
                    im += pattern[k + shift] * residual[k + 1] - pattern[k + shift + 1] * residual[k];
                }
                double gain = (re * re + im * im) / 2;
                if (gain > best.gain()) {
                    best = new Match(new Pole(firstBin + centre + filter.offsetBins(), filter.decay()), gain);
                }
            }
        }
        return best;
    }
}
