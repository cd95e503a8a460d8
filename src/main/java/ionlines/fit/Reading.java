package ionlines.fit;

import ionlines.retrieval.FoundLine;
import java.util.List;

/** A line, and the terms that it was fitted with. */
public record Reading(List<Term> terms, FoundLine line) {
    public boolean isGaussian() {
        return terms.size() == 1 && terms.get(0).isGaussian();
    }

    /** Returns the line's standard deviation, or a like measure where its wings have no end. */
    public double widthBins() {
        return Outline.widthOf(terms);
    }

    public Reading shifted(int bins) {
        return new Reading(terms.stream().map(term -> term.shifted(bins)).toList(), line.shifted(bins));
    }

    public Reading with(FoundLine other) {
        return new Reading(terms, other);
    }
}
