package ionlines.motion;

import ionlines.retrieval.BinRange;
import ionlines.retrieval.LineSearch;
import java.util.List;

/** Variants of a frame's search, with the same rate of false lines per bin. */
final class Searches {
    private static final double SECOND_LOOK_SHARE = 0.1;

    private Searches() {}

    /** Returns the search in other bands, with the count of lines left open. */
    static LineSearch in(LineSearch search, BinRange usable, List<BinRange> bands, List<BinRange> excluded) {
        return in(search, usable, bands, excluded, 1);
    }

    private static LineSearch in(
            LineSearch search, BinRange usable, List<BinRange> bands, List<BinRange> excluded, double share) {
        return new LineSearch(
                usable,
                bands,
                share * search.falseAlarms() * (bins(bands) + 2) / (bins(search.bands()) + 2),
                0,
                search.refine(),
                search.resonanceBins(),
                excluded);
    }

    private static double bins(List<BinRange> bands) {
        return bands.stream().mapToInt(BinRange::count).sum();
    }

    /** Returns a second search in some of its usable bins. Its false lines add to those of the first, so it gets fewer. */
    static LineSearch again(LineSearch search, BinRange usable) {
        return in(search, usable, cut(search.bands(), usable), cut(search.excluded(), usable), SECOND_LOOK_SHARE);
    }

    private static List<BinRange> cut(List<BinRange> ranges, BinRange outer) {
        return ranges.stream()
                .map(range -> range.within(outer))
                .filter(range -> range.count() > 0)
                .toList();
    }

    /** Returns the search for all lines, wanted or not. */
    static LineSearch open(LineSearch search) {
        boolean isOpen = search.linesPerBand() == 0 && search.bands().equals(List.of(search.usable()));
        return isOpen ? search : in(search, search.usable(), List.of(search.usable()), search.excluded());
    }

    static LineSearch excluding(LineSearch search, List<BinRange> excluded) {
        return new LineSearch(
                search.usable(),
                search.bands(),
                search.falseAlarms(),
                search.linesPerBand(),
                search.refine(),
                search.resonanceBins(),
                excluded);
    }
}
