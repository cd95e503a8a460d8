package ionlines.peaks;

/**
 * The shape of a peak: the sum of a Gaussian and a Lorentzian of one width, which is called pseudo-Voigt.
 *
 * @param lorentzShare the Lorentzian's share of the height
 * @param skew the upper side is 1 + skew times as wide as half the width, and the lower one 1 - skew times
 */
record Profile(double height, double centre, double fwhm, double lorentzShare, double skew) {
    static final int HEIGHT = 0;
    static final int CENTRE = 1;
    static final int FWHM = 2;
    static final int SHARE = 3;
    static final int SKEW = 4;
    static final int PARAMETERS = 5;

    private static final double LN2 = Math.log(2);
    /** In half widths. A Gaussian has fallen to 2e-15 here. */
    private static final double GAUSSIAN_REACH = 7;
    /** In half widths. What a Lorentzian has beyond, 1e-7 of its height, is left to the baseline. */
    private static final double LORENTZIAN_REACH = 3000;

    static Profile of(double[] parameters, int at) {
        return new Profile(
                parameters[at], parameters[at + 1], parameters[at + 2], parameters[at + 3], parameters[at + 4]);
    }

    double[] parameters() {
        return new double[] {height, centre, fwhm, lorentzShare, skew};
    }

    Profile shaped(double newShare, double newSkew) {
        return new Profile(height, centre, fwhm, newShare, newSkew);
    }

    private double halfWidth(double x) {
        return fwhm / 2 * (x < centre ? 1 - skew : 1 + skew);
    }

    private static double gaussian(double u) {
        return Math.abs(u) < GAUSSIAN_REACH ? Math.exp(-LN2 * u * u) : 0;
    }

    double at(double x) {
        double u = (x - centre) / halfWidth(x);
        return height * ((1 - lorentzShare) * gaussian(u) + lorentzShare / (1 + u * u));
    }

    /** Writes the derivatives at x by the five parameters. */
    void slopes(double x, double[] slopes) {
        double halfWidth = halfWidth(x);
        double u = (x - centre) / halfWidth;
        double gaussian = gaussian(u);
        double lorentzian = 1 / (1 + u * u);
        double fall = 2 * u * height * ((1 - lorentzShare) * LN2 * gaussian + lorentzShare * lorentzian * lorentzian);
        slopes[HEIGHT] = (1 - lorentzShare) * gaussian + lorentzShare * lorentzian;
        slopes[CENTRE] = fall / halfWidth;
        slopes[FWHM] = fall * u / fwhm;
        slopes[SHARE] = height * (lorentzian - gaussian);
        slopes[SKEW] = fall * Math.abs(u) * fwhm / 2 / halfWidth;
    }

    /** Adds the peak, times {@code sign}, to a spectrum. */
    void addTo(double[] spectrum, int sign) {
        double reach = fwhm * (lorentzShare > 0 ? LORENTZIAN_REACH / 2 : GAUSSIAN_REACH);
        for (int i = (int) Math.max(0, centre - reach); i < Math.min(spectrum.length, centre + reach); i++) {
            spectrum[i] += sign * at(i);
        }
    }

    /** Returns the area, and writes its derivatives by the five parameters. */
    double area(double[] slopes) {
        double gaussian = Math.sqrt(Math.PI / LN2) / 2;
        double perHeightAndWidth = (1 - lorentzShare) * gaussian + lorentzShare * Math.PI / 2;
        slopes[HEIGHT] = fwhm * perHeightAndWidth;
        slopes[FWHM] = height * perHeightAndWidth;
        slopes[SHARE] = height * fwhm * (Math.PI / 2 - gaussian);
        return height * fwhm * perHeightAndWidth;
    }
}
