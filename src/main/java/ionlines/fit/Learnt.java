package ionlines.fit;

import java.util.List;

/**
 * The shape that a fitted line has shown, to be moved and stretched.
 *
 * @param unit that profile, with its centroid at zero and a width of one
 * @param usualWidth the width that lines have here, as a {@link Term}'s parameter
 * @param widthSigma how much they differ in it; infinite if they follow no law
 */
record Learnt(Mixture unit, boolean isSymmetric, double usualWidth, double widthSigma) implements LineShape {
    /** Takes the shape of a line, whose width stays free. */
    static Learnt from(List<Term> line) {
        Mixture sum = Mixture.sum(line);
        return new Learnt(
                sum.zoomed(sum.centroid(), 1 / Math.max(Term.LEAST_WIDTH_BINS, Outline.widthOf(line))),
                line.size() == 1 && line.get(0).shape().isSymmetric(),
                0,
                Double.POSITIVE_INFINITY);
    }

    boolean hasLaw() {
        return Double.isFinite(widthSigma);
    }

    @Override
    public double penaltyNats() {
        return 0;
    }

    @Override
    public Mixture profile(double widthBins, double[] extras) {
        return unit.zoomed(0, widthBins);
    }

    @Override
    public List<Term> guesses(Outline outline) {
        return List.of(term(outline.power(), outline.centroid(), outline.sigma()));
    }

    /** Takes the usual width where there is one. */
    Term term(double power, double centroid, double widthBins) {
        return Term.of(this, power, centroid, hasLaw() ? Term.widthBins(usualWidth) : widthBins);
    }
}
