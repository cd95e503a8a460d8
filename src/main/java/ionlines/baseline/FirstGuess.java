package ionlines.baseline;

import ionlines.dsp.BinNoise;
import ionlines.linalg.Matrices;
import java.util.Arrays;
import java.util.List;

/**
 * The floor before any line is known: a {@link Trend} through the {@link LowerEnvelope}, and for the rest BrPLS, which
 * lifts it to the middle of the noise.
 *
 * @param beams the wide humps that are no part of it
 * @param logLevel for each cell
 * @param explained whether the features and a stiff curve are all there is to it
 */
record FirstGuess(
        LowerEnvelope envelope, List<Feature> features, List<Feature> beams, double[] logLevel, boolean explained) {
    /** The envelope that stands in for a line's cells is off by about four times their noise, and the flanks are too. */
    private static final double LINE_TRUST = 1.0 / 16;

    /** With {@code bands}, a wide hump may be a beam. */
    static FirstGuess of(double[] power, Cells cells, BinNoise noise, double minWidthCells, boolean bands) {
        int count = cells.count();
        Cells.Logs logs = cells.logs(power, noise);
        LowerEnvelope envelope = new LowerEnvelope(power, logs.values(), cells, noise, minWidthCells);
        // A hump near the least width must keep its top, to show what it is.
        Cells.Logs outline = cut(logs, envelope, minWidthCells / 3);
        List<Feature> all = new TrendSearch(outline.values(), outline.weights(), minWidthCells).find(bands);
        Cells.Logs low = cut(logs, envelope, minWidthCells);
        double[] y = low.values();
        double[] trusted = low.weights();
        List<Feature> beams = all.stream()
                .filter(feature -> feature.isBeam(all, outline.values()))
                .toList();
        List<Feature> features = all.stream()
                .filter(feature -> !feature.isNarrow(all, minWidthCells) && !beams.contains(feature))
                .toList();
        double[] level = Feature.sum(features, count);
        Matrices.addScaled(y, -1, level);
        Smoother stiff = Smoothing.even(trusted, count / 2.0);
        boolean explained = stiff.explains(y, minWidthCells);
        FirstGuess guess = new FirstGuess(envelope, features, beams, level, explained);
        double[] most = guess.envelopeOver(level);
        double[] smooth = explained ? stiff.smooth(y) : BrPls.sketch(y, Math.max(2, minWidthCells / 3));
        for (int c = 0; c < count; c++) {
            level[c] = Math.min(level[c] + smooth[c], most[c] + 2 * envelope.scatter());
        }
        return guess;
    }

    /** Puts the envelope in the place of the cells that plainly hold humps narrower than a width. */
    private static Cells.Logs cut(Cells.Logs logs, LowerEnvelope envelope, double widthCells) {
        double[] y = logs.values().clone();
        double[] trusted = logs.weights().clone();
        double[] lowest = envelope.less(new double[y.length], widthCells);
        for (int c = 0; c < y.length; c++) {
            if (y[c] > lowest[c] + 4 / Math.sqrt(logs.weights()[c]) + 2 * envelope.scatter()) {
                y[c] = lowest[c];
                Arrays.fill(trusted, Math.max(0, c - 1), Math.min(y.length, c + 2), LINE_TRUST * logs.weights()[c]);
            }
        }
        return new Cells.Logs(y, trusted);
    }

    /** Returns the envelope that follows a trend. Where a trend is only near the truth, what it misses is no line. */
    double[] envelopeOver(double[] trend) {
        double[] over = envelope.less(trend);
        Matrices.addScaled(over, 1, trend);
        double[] plain = envelope.less(new double[trend.length]);
        // The envelope cuts no more than half off a hump of the least width.
        double headroom = Math.log(2) + 3 * envelope.scatter();
        Arrays.setAll(over, c -> Math.min(plain[c] + headroom, explained ? over[c] : Math.max(over[c], plain[c])));
        return over;
    }
}
