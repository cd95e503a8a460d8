package ionlines.masses;

import java.util.Comparator;
import java.util.List;

/** The density of a band's lines: its species, over an even background of false lines and very rare strangers. */
final class Mixture {
    private final List<Species> species;
    private final double background;
    private final Shape shape;
    private final double ionPower;
    private final double widest;

    /** {@code ionPower} is that of a usual single ion. */
    Mixture(List<Species> species, double background, Shape shape, double ionPower) {
        this.species = species.stream()
                .sorted(Comparator.comparingDouble(Species::mean))
                .toList();
        this.background = background;
        this.shape = shape;
        this.ionPower = ionPower;
        widest = species.stream().mapToDouble(Species::width).max().orElse(0);
    }

    Mixture with(List<Species> others) {
        return new Mixture(others, background, shape, ionPower);
    }

    Mixture with(double newBackground, Shape newShape) {
        return new Mixture(species, newBackground, newShape, ionPower);
    }

    /** Returns them by rising mean. */
    List<Species> species() {
        return species;
    }

    /** Returns at least the species whose ions come within a distance of a place. */
    List<Species> near(double place, double distance) {
        double reach = distance + Shape.REACH * widest;
        return Sorted.between(species, Species::mean, place - reach, place + reach);
    }

    double background() {
        return background;
    }

    Shape shape() {
        return shape;
    }

    /** Returns the share of a species' variance that is in a line's centroid. A stack's error has that already. */
    double share(KeptLine line, Injection injection) {
        return injection.first().isStack() ? 0 : line.isTone() ? 1 : Math.min(1, ionPower / line.power());
    }
}
