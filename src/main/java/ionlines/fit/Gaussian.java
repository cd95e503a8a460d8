package ionlines.fit;

import java.util.List;

/** exp(-x²/2σ²), or without width a tone. */
public enum Gaussian implements LineShape {
    SHAPE;

    public static Term term(double power, double centre, double sigmaBins) {
        return Term.of(SHAPE, power, centre, sigmaBins);
    }

    @Override
    public double penaltyNats() {
        return 0;
    }

    @Override
    public Mixture profile(double sigmaBins, double[] extras) {
        return new Mixture(new double[1], new double[] {sigmaBins * sigmaBins}, new double[][] {{1, 0, 0}});
    }

    @Override
    public List<Term> guesses(Outline outline) {
        return List.of(term(outline.power(), outline.centroid(), outline.sigma()));
    }
}
