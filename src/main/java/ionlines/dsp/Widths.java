package ionlines.dsp;

/** How the widths of a line convert. */
public final class Widths {
    /** A Gaussian's full width at half height, in standard deviations. */
    public static final double FWHM_PER_SIGMA = 2 * Math.sqrt(2 * Math.log(2));

    private Widths() {}
}
