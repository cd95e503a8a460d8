package ionlines.retrieval.clusters;

import java.util.Arrays;
import java.util.List;

/**
 * What a line's Gaussian is convolved with. Each profile has unit area and is given by its autocorrelation, in which a
 * convolution is a product. Lags count in segments, and lengths in bins.
 */
public enum Profile {
    /** Nothing: the line is a Gaussian, or without width a tone. */
    GAUSSIAN(0),
    /** Heavy tails, of the given half width. */
    LORENTZIAN(4.5, Extra.WIDTH),
    /** A flat top of the given half width. It is dearer, for two close lines are more common and look the same. */
    FLAT(6.5, Extra.WIDTH),
    /**
     * A share of the area lies in a halo, of the given standard deviation and heaviness: near 0 it is a Gaussian, and at
     * 1 it falls exponentially.
     */
    HALO(7, Extra.SHARE, Extra.WIDTH, Extra.HEAVINESS),
    /**
     * A share of the area lies to one side, in a gamma distribution of the given scale and exponent. Cooling leaves an
     * exponent of 1. An isochronous line has all of its area there, with an exponent of 1/2.
     */
    TAIL(8, Extra.SHARE, Extra.SIGNED_WIDTH, Extra.EXPONENT),
    /** A halo between two humps, which lie the given distance to either side. The upper hump has the last share. */
    HUMPS(7, Extra.SHARE, Extra.WIDTH, Extra.WIDTH, Extra.SHARE);

    /** The kinds of parameter, with their bounds. Those of a length are shares of the fitted bins. */
    enum Extra {
        WIDTH(0, 0.5, true),
        SIGNED_WIDTH(-0.5, 0.5, true),
        SHARE(1e-4, 1, false),
        HEAVINESS(0.02, 2, false),
        EXPONENT(0.4, 4, false);

        final double least;
        final double most;
        final boolean length;

        Extra(double least, double most, boolean length) {
            this.least = least;
            this.most = most;
            this.length = length;
        }
    }

    /** What the profile must gain over a Gaussian. Noise gains that much in about one line of a thousand. */
    final double priceNats;

    @SuppressWarnings("ImmutableEnumChecker")
    final List<Extra> extras;

    Profile(double priceNats, Extra... extras) {
        this.priceNats = priceNats;
        this.extras = List.of(extras);
    }

    /**
     * Writes the autocorrelation to the first two places of {@code out}, as real and imaginary part, and its derivatives
     * by the parameters in the same way from {@code at} on.
     */
    public void correlation(double[] p, double lag, double[] out, int at) {
        double rad = 2 * Math.PI * lag;
        Arrays.fill(out, at, at + 2 * p.length, 0);
        out[1] = 0;
        switch (this) {
            case GAUSSIAN -> out[0] = 1;
            case LORENTZIAN -> {
                out[0] = Math.exp(-rad * p[0]);
                out[at] = -rad * out[0];
            }
            case FLAT -> {
                double x = rad * p[0] + 1e-6;
                out[0] = Math.sin(x) / x;
                out[at] = rad * (Math.cos(x) - out[0]) / x;
            }
            case HALO -> {
                double spread = rad * rad * p[1] * p[1] * p[2] / 2;
                double log = Math.log(1 + spread);
                double halo = Math.exp(-log / p[2]);
                out[0] = 1 - p[0] + p[0] * halo;
                out[at] = halo - 1;
                out[at + 2] = -p[0] * halo * rad * rad * p[1] / (1 + spread);
                out[at + 4] = p[0] * halo * (log - spread / (1 + spread)) / (p[2] * p[2]);
            }
            case TAIL -> tail(p, rad, out, at);
            case HUMPS -> {
                double halo = Math.exp(-rad * rad * p[1] * p[1] / 2);
                double cos = Math.cos(rad * p[2]);
                double sin = Math.sin(rad * p[2]);
                double lean = 2 * p[3] - 1;
                out[0] = (1 - p[0]) * cos + p[0] * halo;
                out[1] = (1 - p[0]) * lean * sin;
                out[at] = halo - cos;
                out[at + 1] = -lean * sin;
                out[at + 2] = -p[0] * halo * rad * rad * p[1];
                out[at + 4] = -(1 - p[0]) * rad * sin;
                out[at + 5] = (1 - p[0]) * lean * rad * cos;
                out[at + 7] = 2 * (1 - p[0]) * sin;
            }
        }
    }

    /** The gamma distribution's autocorrelation is (1 - ix) to the power of minus its exponent. */
    private static void tail(double[] p, double rad, double[] out, int at) {
        double x = rad * p[1];
        double logRe = -Math.log(1 + x * x) / 2;
        double logIm = Math.atan(x);
        double size = Math.exp(p[2] * logRe);
        double re = size * Math.cos(p[2] * logIm);
        double im = size * Math.sin(p[2] * logIm);
        double byScale = p[0] * p[2] * rad / (1 + x * x);
        out[0] = 1 - p[0] + p[0] * re;
        out[1] = p[0] * im;
        out[at] = re - 1;
        out[at + 1] = im;
        out[at + 2] = -byScale * (x * re + im);
        out[at + 3] = byScale * (re - x * im);
        out[at + 4] = p[0] * (re * logRe - im * logIm);
        out[at + 5] = p[0] * (re * logIm + im * logRe);
    }

    boolean skewed() {
        return this == TAIL || this == HUMPS;
    }

    double mean(double[] p) {
        return this == TAIL ? p[0] * p[1] * p[2] : this == HUMPS ? (1 - p[0]) * (2 * p[3] - 1) * p[2] : 0;
    }

    /** For a Lorentzian, which has none, this is the variance of the Gaussian that is as wide at half height. */
    public double variance(double[] p) {
        double square =
                switch (this) {
                    case GAUSSIAN -> 0;
                    case LORENTZIAN -> p[0] * p[0] / (2 * Math.log(2));
                    case FLAT -> p[0] * p[0] / 3;
                    case HALO -> p[0] * p[1] * p[1];
                    case TAIL -> p[0] * p[1] * p[1] * p[2] * (p[2] + 1);
                    case HUMPS -> p[0] * p[1] * p[1] + (1 - p[0]) * p[2] * p[2];
                };
        return square - mean(p) * mean(p);
    }

    /** Returns the distance beyond which the density is under exp(-{@code depth}) per bin. */
    public double reach(double[] p, double depth) {
        return switch (this) {
            case GAUSSIAN -> 0;
            case LORENTZIAN -> Math.sqrt(p[0] / Math.PI * Math.exp(depth));
            case FLAT -> p[0];
            case HALO -> p[1] * Math.sqrt(2 * depth + p[2] * depth * depth / 2);
            case TAIL -> Math.abs(p[1]) * Math.max(0, depth + 2 * p[2] - 2 + Math.log(p[0] / (1 + Math.abs(p[1]))));
            case HUMPS -> Math.max(p[2], p[1] * Math.sqrt(2 * depth));
        };
    }
}
