package ionlines.baseline;

import ionlines.denoise.Denoiser;
import ionlines.linalg.Medians;
import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.stream.IntStream;

/**
 * The baseline of any evenly sampled spectrum with additive noise. Take the logarithm of one with multiplicative noise.
 *
 * @param lambda the smoothness of the penalised methods; empty for the one that suits BrPLS best
 * @param denoiser for {@link Method#SVD}, where rank and rows default to 2 and 0.18 of the length, as in Chen 2019
 */
public record Baseline(Method method, OptionalDouble lambda, Denoiser denoiser) {
    public static final Baseline AUTOMATIC = new Baseline(Method.BRPLS, OptionalDouble.empty(), Denoiser.AUTOMATIC);

    /** λ grows as the length to the fourth, and the system's condition with it, so long spectra are binned. */
    private static final int MAX_CELLS = 2048;

    private static final double MAX_LAMBDA = 1e13;
    private static final double MIN_SCALE_SHARE = 1.0 / 128;
    /** High, because no peak is known beforehand, and a supple curve gains likelihood by climbing the broad ones. */
    private static final double PARAMETER_NATS = 6;

    private static final int MEDIAN_POINTS = 16;
    private static final double SVD_ROW_SHARE = 0.18;
    private static final int SVD_RANK = 2;

    /** How peaks are kept out of the baseline. */
    public enum Method {
        BRPLS,
        ARPLS,
        AIRPLS,
        ASLS,
        SVD
    }

    public Baseline {
        lambda.ifPresent(BrPls::requireSmoothness);
    }

    /** Needs three or more finite values. */
    public double[] of(double[] y) {
        return of(y, 1);
    }

    /** Bins at least so many points together first, which brings skewed noise nearer to Gaussian. */
    double[] of(double[] y, int minCellPoints) {
        int n = y.length;
        if (n < 3 || !Arrays.stream(y).allMatch(Double::isFinite)) {
            throw new IllegalArgumentException("a baseline needs three or more values, all finite");
        }
        if (method == Method.SVD) {
            int rows = denoiser.rows() > 0 ? denoiser.rows() : (int) Math.min(Denoiser.MAX_ROWS, 1 + SVD_ROW_SHARE * n);
            return new Denoiser(rows, denoiser.rank() > 0 ? denoiser.rank() : SVD_RANK, denoiser.detrend())
                    .apply(y)
                    .values();
        }
        // A cell must stay well under the smoothing length, λ to the quarter.
        double points =
                Math.min(Math.max(minCellPoints, (double) n / MAX_CELLS), Math.pow(lambda.orElse(1e99), 0.25) / 4);
        int cells = (int) Math.max(3, n / Math.ceil(Math.max(1, points)));
        double[] binned = new double[cells];
        double[] centres = new double[cells];
        for (int c = 0; c < cells; c++) {
            int from = (int) ((long) c * n / cells);
            int to = (int) ((c + 1L) * n / cells);
            centres[c] = (from + to - 1) / 2.0;
            binned[c] = to - from >= MEDIAN_POINTS
                    ? Medians.of(y, from, to)
                    : Arrays.stream(y, from, to).average().orElseThrow();
        }
        Polyline curve = new Polyline(centres, fit(binned, Math.pow((double) n / cells, 4)));
        return IntStream.range(0, n).mapToDouble(curve::at).toArray();
    }

    private double[] fit(double[] y, double lambdaPerCell) {
        // Rounding in the stiff system grows with the offset.
        double offset = Medians.of(y, 0, y.length);
        double[] centred = Arrays.stream(y).map(value -> value - offset).toArray();
        BrPls.Fit automatic = lambda.isEmpty()
                ? BrPls.fitAutomatic(
                        centred, new boolean[y.length], Math.max(1, MIN_SCALE_SHARE * y.length), PARAMETER_NATS)
                : null;
        double smoothness =
                automatic == null ? Math.min(MAX_LAMBDA, lambda.getAsDouble() / lambdaPerCell) : automatic.lambda();
        double[] baseline =
                switch (method) {
                    case ARPLS -> Reweighting.arPls(centred, smoothness);
                    case AIRPLS -> Reweighting.airPls(centred, smoothness);
                    case ASLS -> Reweighting.asLs(centred, smoothness);
                    default -> (automatic == null ? BrPls.fit(centred, smoothness) : automatic).baseline();
                };
        return Arrays.stream(baseline).map(value -> value + offset).toArray();
    }
}
