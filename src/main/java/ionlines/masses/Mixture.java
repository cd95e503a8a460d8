package ionlines.masses;

import java.util.Comparator;
import java.util.List;

/** The density of a band's lines: its species, over an even background of false lines and very rare strangers. */
final class Mixture {
    /** The tail's share is at least this, so that one odd line does not move a mean. */
    static final double LEAST_TAIL_SHARE = 0.002;

    private final List<Species> species;
    private final double background;
    private final double tailShare;
    private final double ionPower;
    private final double widest;

    /** {@code ionPower} is that of a usual single ion. */
    Mixture(List<Species> species, double background, double tailShare, double ionPower) {
        this.species = species.stream()
                .sorted(Comparator.comparingDouble(Species::mean))
                .toList();
        this.background = background;
        this.tailShare = tailShare;
        this.ionPower = ionPower;
        widest = species.stream().mapToDouble(Species::width).max().orElse(0);
    }

    Mixture with(List<Species> others) {
        return new Mixture(others, background, tailShare, ionPower);
    }

    Mixture with(double newBackground, double newTailShare) {
        return new Mixture(species, newBackground, newTailShare, ionPower);
    }

    /** Returns them by rising mean. */
    List<Species> species() {
        return species;
    }

    /** Returns at least the species whose ions come within a distance of a place. */
    List<Species> near(double place, double distance) {
        double reach = distance + Species.REACH * Species.TAIL_WIDTHS * widest;
        return Sorted.between(species, Species::mean, place - reach, place + reach);
    }

    double background() {
        return background;
    }

    double tailShare() {
        return tailShare;
    }

    /** Returns the share of a species' variance that is in a line's centroid. A stack's error has that already. */
    double share(KeptLine line, Injection injection) {
        return injection.first().isStack() ? 0 : line.isTone() ? 1 : Math.min(1, ionPower / line.power());
    }
}
