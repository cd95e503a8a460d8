package ionlines.retrieval;

import ionlines.denoise.Bump;
import ionlines.denoise.Denoiser;
import ionlines.fit.Regions;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/** Candidate regions by the prominence-to-width ratio of the denoised spectrum (Chen 2019, section IV C). */
final class ProminentRegions {
    private static final double REACH_WIDTHS = 1.5;
    private static final int MIN_REACH_BINS = 4;

    private ProminentRegions() {}

    /** A region that touches one of the {@code significant} ones takes it in, so that no line is cut in two. */
    static List<BinRange> find(double[] power, double[] floor, List<BinRange> significant, Denoiser denoiser) {
        double[] whitened = new double[power.length];
        Arrays.setAll(whitened, k -> Math.log(power[k] / floor[k]));
        BitSet bins = new BitSet();
        for (Bump bump : Bump.outstanding(denoiser.apply(whitened).values())) {
            int reach = (int) Math.max(MIN_REACH_BINS, REACH_WIDTHS * bump.width());
            bins.set(Math.max(0, bump.index() - reach), Math.min(power.length, bump.index() + reach + 1));
        }
        significant.stream()
                .filter(region -> !bins.get(region.from(), region.to()).isEmpty())
                .forEach(region -> bins.set(region.from(), region.to()));
        return Regions.runs(bins);
    }
}
