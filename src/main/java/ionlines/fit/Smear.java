package ionlines.fit;

import ionlines.dsp.Window;
import ionlines.linalg.Matrices;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.hipparchus.analysis.integration.gauss.GaussIntegrator;
import org.hipparchus.analysis.integration.gauss.GaussIntegratorFactory;
import org.hipparchus.complex.Complex;

/**
 * What a window and a Gaussian blur make of a pole of a spectrum, however narrow it is. The pole is a damped wave over
 * the lag, and they taper that wave.
 */
public final class Smear {
    static final Smear NONE = new Smear(lag -> 1, Double.POSITIVE_INFINITY, 0, 0);
    static final double LEAST_BLUR = 1e-4;

    private static final int LAGS = 512;
    /** Beyond this many turns of the wave under the taper, three terms of a series are good to 1e-5. */
    private static final double NEAR_TURNS = 24;

    private static final GaussIntegrator NODES = new GaussIntegratorFactory().legendre(56, 0, 1);
    /** A blur's taper has fallen to 1e-8 at this lag over its standard deviation. */
    private static final double BLUR_REACH = 0.97;

    private final DoubleUnaryOperator taper;
    private final double longestLag;
    private final double slope;
    private final double curvature;

    /** Lags count in segments. The slope and the curvature are the taper's at zero. */
    private Smear(DoubleUnaryOperator taper, double longestLag, double slope, double curvature) {
        this.taper = taper;
        this.longestLag = longestLag;
        this.slope = slope;
        this.curvature = curvature;
    }

    public static Smear of(Window window) {
        double[] samples = window.samples(LAGS);
        double energy = Matrices.dot(samples, samples);
        double[] table = new double[LAGS + 1];
        Arrays.setAll(table, lag -> Matrices.dot(samples, 0, samples, lag, LAGS - lag) / energy);
        return new Smear(
                lag -> {
                    int at = (int) (lag * LAGS);
                    return table[at] + (lag * LAGS - at) * (table[at + 1] - table[at]);
                },
                1,
                (4 * table[1] - 3 * table[0] - table[2]) * LAGS / 2,
                (table[0] - 2 * table[1] + table[2]) * LAGS * LAGS);
    }

    /** Returns what a spectrum may have been through whose window is not known. No window and a blur stand for any other. */
    public static List<Smear> usual() {
        return List.of(NONE, of(Window.HANN), of(Window.RECTANGULAR));
    }

    /** Adds Re residue / (bin - pole) to each bin, as it is seen. The pole lies above the axis; the blur is in bins². */
    void add(Complex residue, Complex pole, double blur, double[] bins) {
        double span = Math.min(longestLag, BLUR_REACH / Math.sqrt(blur));
        double reach = Math.sqrt(Math.max(0, Math.pow(NEAR_TURNS / span, 2) - Math.pow(pole.getImaginary(), 2)));
        int from = (int) Math.max(0, Math.min(bins.length, Math.ceil(pole.getReal() - reach)));
        int to = (int) Math.max(0, Math.min(bins.length, Math.ceil(pole.getReal() + reach)));
        addFar(residue, pole, blur, bins, 0, from);
        addFar(residue, pole, blur, bins, to, bins.length);
        for (int node = 0; node < NODES.getNumberOfPoints() && from < to; node++) {
            double lag = span * NODES.getPoint(node);
            double turn = 2 * Math.PI * lag;
            double size = 2 * Math.PI * span * NODES.getWeight(node) * taper.applyAsDouble(lag);
            size *= Math.exp(-turn * (pole.getImaginary() + turn * blur / 2));
            double phase = turn * (from - pole.getReal());
            double sine = size * Math.sin(phase);
            double cosine = size * Math.cos(phase);
            double re = residue.getReal() * sine - residue.getImaginary() * cosine;
            double im = residue.getReal() * cosine + residue.getImaginary() * sine;
            double stepRe = Math.cos(turn);
            double stepIm = Math.sin(turn);
            for (int k = from; k < to; k++) {
                bins[k] += re;
                double next = re * stepRe + im * stepIm;
                im = im * stepRe - re * stepIm;
                re = next;
            }
        }
    }

    private void addFar(Complex residue, Complex pole, double blur, double[] bins, int from, int to) {
        double second = -slope / (2 * Math.PI);
        double third = blur - curvature / (4 * Math.PI * Math.PI);
        double height = pole.getImaginary();
        double residueRe = residue.getReal();
        double residueIm = residue.getImaginary();
        double x = from - pole.getReal();
        for (int k = from; k < to; k++, x++) {
            double inverse = 1 / (x * x + height * height);
            double re = x * inverse;
            double im = height * inverse;
            double factorRe = 1 - second * im + third * (re * re - im * im);
            double factorIm = second * re + 2 * third * re * im;
            bins[k] += (residueRe * re - residueIm * im) * factorRe - (residueRe * im + residueIm * re) * factorIm;
        }
    }
}
