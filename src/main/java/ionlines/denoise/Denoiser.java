package ionlines.denoise;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * Denoising by the singular value decomposition of a partial circulant matrix (Chen et al., Phys. Rev. E 99, 063320,
 * 2019).
 *
 * @param rows zero for the smoothest result between a tenth and four tenths of the length; at most the length is used
 * @param rank zero to choose it by the singular vectors' smoothness
 * @param detrend whether to close a gap between the two ends, which would ring
 */
public record Denoiser(int rows, int rank, boolean detrend) {
    public static final int MAX_ROWS = 8192;
    public static final int MAX_RANK = 200;
    public static final Denoiser AUTOMATIC = new Denoiser(0, 0, true);

    private static final int END_POINTS = 11;

    /** A denoised sequence, what was chosen for it, and the standard deviation of what was taken out. */
    public record Result(double[] values, int rows, int rank, double noiseSigma) {}

    /** The decomposition of the sequence less a slope. */
    private record Pass(Components components, double slope) {
        Result result(int rowCount, double unit) {
            double[] values = components.reconstruction();
            Arrays.setAll(values, i -> values[i] * unit + slope * i);
            return new Result(values, rowCount, components.rank(), components.noiseSigma() * unit);
        }
    }

    public Denoiser {
        if (rows < 0 || rows > MAX_ROWS || rank < 0 || rank > MAX_RANK) {
            throw new IllegalArgumentException("at most " + MAX_ROWS + " rows, and a rank of at most " + MAX_RANK);
        }
    }

    public Result apply(double[] sequence) {
        if (!Arrays.stream(sequence).allMatch(Double::isFinite)) {
            throw new IllegalArgumentException("denoising needs finite values");
        }
        int n = sequence.length;
        if (n < 2) {
            return new Result(sequence.clone(), n, n, 0);
        }
        Circular whole = new Circular(n);
        IntStream tried = rows > 0
                ? IntStream.of(Math.min(rows, n))
                : IntStream.rangeClosed(2, 8).map(twentieths ->
                        (int) Math.max(1, Math.min(MAX_ROWS, (long) n * twentieths / 20)));
        return tried.distinct()
                .mapToObj(count -> apply(sequence, whole, count))
                .min(Comparator.comparingDouble(result -> nmtv(result.values())))
                .orElseThrow();
    }

    private Result apply(double[] sequence, Circular whole, int rowCount) {
        int n = sequence.length;
        // Squares of very large or small values would leave the range of a double.
        double unit = Math.max(
                Double.MIN_NORMAL, Arrays.stream(sequence).map(Math::abs).max().orElseThrow());
        double rise = 0;
        Pass plain = null;
        for (int ends = Math.min(END_POINTS, n / 2); ; ends = Math.max(1, ends - 2)) {
            double slope = rise / (n - 1);
            double[] level = new double[n];
            Arrays.setAll(level, i -> (sequence[i] - slope * i) / unit);
            Pass pass = new Pass(new Components(level, whole, rowCount, rank), slope);
            double noiseSigma = pass.components().noiseSigma();
            plain = plain == null ? pass : plain;
            if (!detrend || (ends == 1 && rise != 0) || !(Math.abs(gap(level, ends)) > noiseSigma)) {
                // In a clean periodic sequence, the slope at the ends passes for a gap, and closing it opens one.
                return (plain.components().noiseSigma() < noiseSigma / 2 ? plain : pass).result(rowCount, unit);
            }
            rise = gap(sequence, Math.max(1, ends - 2));
        }
    }

    private static double gap(double[] values, int ends) {
        return (Arrays.stream(values, values.length - ends, values.length).sum()
                        - Arrays.stream(values, 0, ends).sum())
                / ends;
    }

    /** The normalised mean total variation, the paper's Eq. 8: 0 for a constant, 1 for a zigzag. */
    static double nmtv(double[] values) {
        double variation = 0;
        double low = values[0];
        double high = values[0];
        for (int i = 1; i < values.length; i++) {
            variation += Math.abs(values[i] - values[i - 1]);
            low = Math.min(low, values[i]);
            high = Math.max(high, values[i]);
        }
        return high - low <= 1e-12 * Math.abs(high) ? 0 : variation / ((values.length - 1) * (high - low));
    }
}
