package ionlines.stack;

import ionlines.analysis.FloorSettings;
import ionlines.baseline.Floor;
import ionlines.model.Band;
import ionlines.retrieval.BinRange;
import ionlines.retrieval.LineSearch;
import java.util.List;
import java.util.OptionalDouble;

/**
 * What to look for in a stack, and how far its injections may be moved.
 *
 * @param bands where lines are wanted; empty for everywhere
 * @param excluded ranges of the receiver that give no lines, and on which nothing is aligned
 * @param resonanceHz full width of the narrowest hump that the noise floor may have
 * @param maxShiftHz empty to choose it; zero to sum the injections as they are
 */
public record StackSettings(
        List<Band> bands,
        List<Band> excluded,
        double falseAlarms,
        double resonanceHz,
        FloorSettings floor,
        OptionalDouble maxShiftHz) {
    /** Magnets that were cycled come back to within some tens of ppm. */
    private static final double USUAL_SHIFT = 100e-6;
    /** Where frequencies are not absolute, or a bin is wide, this many bins are searched all the same. */
    private static final double LEAST_SHIFT_BINS = 64;

    /** The stack keeps only the span that all injections cover, so a shift may take no more than a quarter of it. */
    int maxShiftCells(StackGrid grid) {
        double usualBins = Math.max(LEAST_SHIFT_BINS, USUAL_SHIFT * grid.firstHz() / grid.binHz());
        double bins = maxShiftHz.isPresent() ? maxShiftHz.getAsDouble() / grid.binHz() : usualBins;
        return (int) Math.ceil(2 * Math.min(bins, grid.bins() / 4.0));
    }

    LineSearch search(StackGrid grid, double falseLines, List<BinRange> excludedBins) {
        return search(grid, new BinRange(0, grid.bins()), falseLines, excludedBins);
    }

    /** Returns the search in a spectrum in which the grid begins at a bin. */
    LineSearch search(StackGrid grid, int firstBin) {
        BinRange all = new BinRange(firstBin, firstBin + grid.bins());
        List<BinRange> hidden = excluded.stream()
                .filter(band -> band.intersect(grid.span()).widthHz() > 0)
                .map(band -> band.intersect(grid.span()))
                .map(band -> BinRange.around(grid.bin(band.lowHz()), grid.bin(band.highHz()), 0)
                        .shifted(firstBin)
                        .within(all))
                .toList();
        return search(grid, all, falseAlarms, hidden);
    }

    private LineSearch search(StackGrid grid, BinRange all, double falseLines, List<BinRange> excludedBins) {
        return new LineSearch(all, List.of(all), falseLines, 0, true, resonanceHz / grid.binHz(), excludedBins);
    }

    Floor.Maker floors(StackGrid grid) {
        // The shifts of the injections have smeared what lay at zero frequency.
        return floor.maker(grid.firstHz(), grid.binHz(), resonanceHz / grid.binHz(), Double.POSITIVE_INFINITY);
    }
}
