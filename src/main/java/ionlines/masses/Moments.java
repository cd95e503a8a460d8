package ionlines.masses;

import ionlines.ions.Ion;
import ionlines.masses.Cells.Cell;
import java.util.Optional;

/** How a species' ions are spread: between its lines, and within them. The two variances add up to its width². */
final class Moments {
    /** A line's width is worth at most so many ions, since it has an error of its own. */
    private static final double MAX_IONS_A_LINE = 50;

    private double lines;
    private double tones;
    private double weight;
    private double between;
    private double within;
    private double noise;
    private double own;
    private double width;

    void add(Cell cell, Species species, double probability) {
        double count = cell.count() * probability;
        width = species.width();
        double part = count / Math.max(cell.share(), 1 / MAX_IONS_A_LINE) / Math.pow(cell.noise() + width * width, 2);
        lines += count;
        tones += cell.tones() ? count : 0;
        weight += part;
        between += part * cell.square(species);
        within += part * cell.widthSquare();
        noise += part * cell.noise();
        own += part * cell.ownSquare();
    }

    /** Returns nothing for a single tone, which shows no spread. */
    Optional<WidthLaw.Sample> sample(Ion ion, double inverseGammaSquared) {
        double freedom = weight * Math.pow(noise / weight + width * width, 2);
        double square = (between * lines / Math.max(1, lines - 1) + within) / weight;
        return freedom > 1.5 && square > 0
                ? Optional.of(new WidthLaw.Sample(ion, inverseGammaSquared, square, noise / weight, freedom - 1))
                : Optional.empty();
    }

    /** Tells whether the lines lie at least twice as far apart as their widths and errors allow lines of many ions. */
    boolean scatter() {
        return lines >= Pool.MIN_FOR_WIDTH && between - noise > 4 * own;
    }

    /** Tells whether the lines are tones, and twice as sharp as a width. */
    boolean areTonesWithin(double least) {
        return 2 * tones > lines && least * least * weight > 4 * own;
    }
}
