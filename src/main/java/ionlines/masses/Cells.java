package ionlines.masses;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Bins a band's lines finely, so that choosing among species costs the same for any number of injections. */
final class Cells {
    /** A cell is a quarter to half as wide as its lines' spread. */
    private static final double CELL_SIGMAS = 0.25;

    /**
     * Lines that are alike. All but {@code count} are means.
     *
     * @param spread the variance of their places
     * @param noise the variance of a line's place beside that from its ions' momenta
     * @param share of a species' variance that is in a line's centroid
     * @param ownSquare a line's width² and error² together
     * @param harmonic zero unless it is proved
     */
    record Cell(
            double count,
            double place,
            double spread,
            double noise,
            double share,
            double widthSquare,
            double ownSquare,
            boolean tones,
            int harmonic) {
        /** So rarely a line's partner is there by chance. */
        private static final double WRONG_HARMONIC = 0.02;

        double square(Species species) {
            return (place - species.mean()) * (place - species.mean()) + spread;
        }

        Shape.Density density(Species species, Shape shape) {
            Species.Name name = species.name();
            boolean fits = harmonic == 0 || name == null || name.harmonic() == harmonic;
            Species source =
                    fits ? species : species.with(species.mean(), species.width(), WRONG_HARMONIC * species.count());
            return shape.density(source, place - species.mean(), spread, noise, share);
        }
    }

    private record Key(long index, int spread, int share, boolean tones, int harmonic) {}

    private static final class Sums {
        final double first;
        double count;
        double places;
        double squares;
        double noises;
        double shares;
        double widths;
        double errors;

        Sums(double first) {
            this.first = first;
        }
    }

    private final Map<Key, Sums> cells = new LinkedHashMap<>();

    /** {@code doubt} is the variance of the shift that was taken out, and {@code width} that of the likeliest species. */
    void add(KeptLine line, double place, double doubt, double share, double width) {
        double noise = line.variance() + doubt;
        int octave = Math.getExponent(noise + share * width * width);
        long index = (long) Math.floor(place / (CELL_SIGMAS * Math.sqrt(Math.scalb(2.0, octave))));
        Sums sums = cells.computeIfAbsent(
                new Key(index, octave, Math.getExponent(share), line.isTone(), line.harmonic()),
                any -> new Sums(place));
        sums.count++;
        sums.places += place - sums.first;
        sums.squares += (place - sums.first) * (place - sums.first);
        sums.noises += noise;
        sums.shares += share;
        sums.widths += line.width() * line.width();
        sums.errors += line.variance();
    }

    /** Returns them by rising place. */
    List<Cell> all() {
        return cells.entrySet().stream()
                .map(entry -> {
                    Sums sums = entry.getValue();
                    double mean = sums.places / sums.count;
                    return new Cell(
                            sums.count,
                            sums.first + mean,
                            Math.max(0, sums.squares / sums.count - mean * mean),
                            sums.noises / sums.count,
                            sums.shares / sums.count,
                            sums.widths / sums.count,
                            (sums.widths + sums.errors) / sums.count,
                            entry.getKey().tones(),
                            entry.getKey().harmonic());
                })
                .sorted(Comparator.comparingDouble(Cell::place))
                .toList();
    }
}
