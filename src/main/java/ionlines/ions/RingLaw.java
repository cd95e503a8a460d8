package ionlines.ions;

/**
 * How revolution frequency follows from mass to charge. Either law is a straight line in its own coordinates, which are
 * zero at the reference ion, and in which a small step in y is a relative step in frequency.
 */
public sealed interface RingLaw {
    /** Takes mass to charge over the reference's. */
    double x(double massRatio);

    /** Takes revolution frequency over the reference's. */
    double y(double frequencyRatio);

    /** Returns the step in y for a small relative step in frequency, which is one at the reference. */
    double yPerRelativeStep(double frequencyRatio);

    double massRatio(double x);

    double frequencyRatio(double y);

    /** Returns the slope that the ring's design gives, which is negative for a possible ring. */
    double slope(double referenceHz);

    /** Returns the relative standard deviation of that slope. */
    double slopeDoubt();

    /** All ions have one rigidity and orbit, so 1/f² is linear in (m/q)²: Eq. 28 of Chen 2020. */
    record Isochronous(double circumferenceM) implements RingLaw {
        @Override
        public double x(double massRatio) {
            return (massRatio * massRatio - 1) / 2;
        }

        @Override
        public double y(double frequencyRatio) {
            return (1 - 1 / (frequencyRatio * frequencyRatio)) / 2;
        }

        @Override
        public double yPerRelativeStep(double frequencyRatio) {
            return 1 / (frequencyRatio * frequencyRatio);
        }

        @Override
        public double massRatio(double x) {
            return Math.sqrt(1 + 2 * x);
        }

        @Override
        public double frequencyRatio(double y) {
            return 1 / Math.sqrt(1 - 2 * y);
        }

        @Override
        public double slope(double referenceHz) {
            return Math.pow(referenceHz * circumferenceM / Scale.LIGHT_M_PER_S, 2) - 1;
        }

        @Override
        public double slopeDoubt() {
            return 0.005;
        }
    }

    /** All ions have one velocity, so Δf/f = -Δ(m/q)/(m/q)/γt². */
    record Cooled(double transitionGamma) implements RingLaw {
        @Override
        public double x(double massRatio) {
            return Math.log(massRatio);
        }

        @Override
        public double y(double frequencyRatio) {
            return Math.log(frequencyRatio);
        }

        @Override
        public double yPerRelativeStep(double frequencyRatio) {
            return 1;
        }

        @Override
        public double massRatio(double x) {
            return Math.exp(x);
        }

        @Override
        public double frequencyRatio(double y) {
            return Math.exp(y);
        }

        @Override
        public double slope(double referenceHz) {
            return -1 / (transitionGamma * transitionGamma);
        }

        @Override
        public double slopeDoubt() {
            return 0.02;
        }
    }
}
