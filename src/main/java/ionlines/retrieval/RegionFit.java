package ionlines.retrieval;

import java.util.List;

/**
 * The components that explain a region.
 *
 * @param nuisance how far the floor has moved along each of its error curves
 * @param gain the nats by which the components beat the floor alone
 */
record RegionFit(Region region, List<Component> components, double[] nuisance, double gain) {
    private static final int SIDE_LOBE_BINS = 32;

    /** Adds what the components give to the usable bins outside the region; {@code spill} starts at the first one. */
    void addSpill(double[] spill, BinRange usable) {
        BinRange near = region.bins().widened(SIDE_LOBE_BINS).within(usable);
        for (Component component : components) {
            // A wide Gaussian that overflows its region is a stand-in for something else, and must not be extrapolated.
            boolean heavy = component.profile() == Component.Profile.LORENTZIAN;
            if (!heavy && component.sigmaBins() > 1) {
                continue;
            }
            double[] values = region.shapes().values(component, near);
            BinRange reach = heavy ? usable : near;
            for (int bin = reach.from(); bin < reach.to(); bin++) {
                if (!region.bins().holds(bin)) {
                    spill[bin - usable.from()] +=
                            near.holds(bin) ? values[bin - near.from()] : component.farTail(bin - component.centre());
                }
            }
        }
    }
}
