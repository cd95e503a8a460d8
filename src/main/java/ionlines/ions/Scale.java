package ionlines.ions;

/** What the user knows of the ring's revolution frequencies, before any line has a name. */
public sealed interface Scale {
    double LIGHT_M_PER_S = 299_792_458;

    /** Returns the revolution frequency that is expected of an ion. */
    double revolutionHz(Ion ion, RingLaw law);

    /** Returns how far, relatively, the true one may lie from that. */
    double window(Ion ion, RingLaw law);

    /** One line is known: that of {@code ion}, roughly at {@code hertz}. */
    record Reference(Ion ion, double hertz, long harmonic, double window) implements Scale {
        @Override
        public double revolutionHz(Ion other, RingLaw law) {
            return hertz / (double) harmonic * law.frequencyRatio(y(other, law));
        }

        @Override
        public double window(Ion other, RingLaw law) {
            return window + 3 * law.slopeDoubt() * Math.abs(y(other, law));
        }

        private double y(Ion other, RingLaw law) {
            return law.slope(hertz / (double) harmonic) * law.x(other.massToCharge() / ion.massToCharge());
        }
    }

    /** All ions have one momentum per charge. */
    record Rigidity(double teslaMetres, double circumferenceM, double window) implements Scale {
        @Override
        public double revolutionHz(Ion ion, RingLaw law) {
            double betaGamma = teslaMetres * LIGHT_M_PER_S / (1e3 * Ion.KEV_PER_U * ion.massToCharge());
            return betaGamma / Math.hypot(1, betaGamma) * LIGHT_M_PER_S / circumferenceM;
        }

        @Override
        public double window(Ion ion, RingLaw law) {
            return window;
        }
    }

    /** All ions have one velocity. */
    record Energy(double mevPerU, double circumferenceM, double window) implements Scale {
        /** The velocity does not say which ion is on the central orbit, and that of another is so much longer at most. */
        private static final double ORBIT_WINDOW = 0.01;

        @Override
        public double revolutionHz(Ion ion, RingLaw law) {
            double gamma = 1 + 1e3 * mevPerU / Ion.KEV_PER_U;
            return Math.sqrt(1 - 1 / (gamma * gamma)) * LIGHT_M_PER_S / circumferenceM;
        }

        @Override
        public double window(Ion ion, RingLaw law) {
            return window + ORBIT_WINDOW;
        }
    }
}
