package ionlines.peaks;

import ionlines.baseline.Baseline;
import ionlines.baseline.Floor;
import ionlines.fit.Curve;
import ionlines.fit.NoiseLaw;
import ionlines.fit.PointResponse;
import ionlines.fit.Reading;
import ionlines.fit.SpectrumFit;
import ionlines.linalg.Matrices;
import ionlines.linalg.Medians;
import ionlines.peaks.Noise.Law;
import ionlines.retrieval.BinRange;
import ionlines.retrieval.FoundLine;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Finds out which way the lines of a spectrum point and which noise it has, and hands it to {@link SpectrumFit}. */
public final class PeakSearch {
    /** Fewer points do not tell how large the noise is. */
    private static final int MIN_POINTS = 16;

    /** Under a crowd of peaks the first floor and the first noise are too high, and come down pass by pass. */
    private static final int PASSES = 4;

    /** Bounds the work. */
    private static final int MAX_REGIONS = 20_000;

    /** A peak that is nearer to an end than this many of its widths cannot be told from the floor. */
    private static final double END_WIDTHS = 1.2;

    /**
     * What the user has chosen.
     *
     * @param background a measured floor, which takes the place of the baseline method's
     * @param logarithm whether the noise is multiplicative, which needs positive values; empty to let the values decide
     * @param dips whether the lines point down; empty to let the values decide
     * @param falseAlarms the mean number of peaks that noise alone may give
     */
    public record Settings(
            Baseline baseline,
            Optional<double[]> background,
            Optional<Boolean> logarithm,
            Optional<Boolean> dips,
            double falseAlarms) {}

    /**
     * The peaks, by position.
     *
     * @param dips whether they point down; their heights and areas are then depths
     * @param opposite a point where the spectrum leaves the baseline to the other side, by more than noise can
     * @param crowded whether there were more peaks than can be taken
     */
    public record Result(
            List<FoundLine> peaks,
            double[] baseline,
            Noise noise,
            boolean dips,
            Optional<Integer> opposite,
            boolean crowded) {}

    record Lines(List<FoundLine> peaks, boolean crowded) {}

    private PeakSearch() {}

    /** The excluded points have no say, unless they are nearly all. */
    public static Result find(double[] y, boolean[] excluded, Settings settings) {
        boolean[] blank = blank(y, excluded);
        double[] kept = kept(y, blank);
        if (settings.dips().orElseGet(() -> y.length >= MIN_POINTS && new Dips(kept).prevail(threshold(y, settings)))) {
            Result down = findDips(y, blank, settings);
            // A floor that sags has no dips.
            if (!down.peaks().isEmpty() || settings.dips().isPresent()) {
                return down;
            }
        }
        List<Law> laws = settings.logarithm()
                .map(log -> log ? List.of(Law.MULTIPLICATIVE) : List.of(Law.ADDITIVE, Law.COUNTING))
                .orElse(List.of(Law.values()));
        return search(y, blank, settings, laws);
    }

    static boolean[] blank(double[] y, boolean[] excluded) {
        return kept(y, excluded).length < MIN_POINTS ? new boolean[y.length] : excluded;
    }

    static double threshold(double[] y, Settings settings) {
        return Math.max(4, Math.log(y.length / settings.falseAlarms()));
    }

    /** Turns the spectrum over. The noise in a dip is taken for that of the floor, which is never too little. */
    private static Result findDips(double[] y, boolean[] excluded, Settings settings) {
        Settings turned = new Settings(
                settings.baseline(),
                settings.background().map(PeakSearch::negated),
                settings.logarithm(),
                settings.dips(),
                settings.falseAlarms());
        Result up = search(negated(y), excluded, turned, List.of(Law.ADDITIVE));
        return new Result(up.peaks(), negated(up.baseline()), up.noise(), true, up.opposite(), up.crowded());
    }

    private static double[] negated(double[] values) {
        return Arrays.stream(values).map(value -> -value).toArray();
    }

    private static Result search(double[] y, boolean[] excluded, Settings settings, List<Law> laws) {
        // A dip would drag the floor down, and its rims would then pass for peaks.
        boolean[] blank = excluded.clone();
        Optional<Integer> dip = y.length < 2 * MIN_POINTS ? Optional.empty() : new Dips(bridged(y, blank)).mark(blank);
        NoiseLaws.Guess guess = NoiseLaws.guess(kept(y, blank), laws);
        double[] values = bridged(y, blank);
        for (int k = 0; k < y.length && guess.cut() > 0; k++) {
            blank[k] = values[k] == 0;
        }
        MeasuredFloor floor = new MeasuredFloor(values, blank, guess, laws, settings);
        if (y.length < MIN_POINTS) {
            return new Result(List.of(), floor.baseline(), floor.noise(), false, dip, false);
        }
        Lines lines = lines(values, floor, floor::noise, List.of(), threshold(y, settings));
        return new Result(lines.peaks(), floor.baseline(), floor.noise(), false, dip, lines.crowded());
    }

    static Lines lines(
            double[] y, Floor floor, Supplier<NoiseLaw> noise, List<BinRange> excluded, double thresholdNats) {
        boolean[] cut = {false};
        SpectrumFit fit = SpectrumFit.of(
                y,
                floor,
                noise,
                PointResponse.INSTANCE,
                new SpectrumFit.Search(
                        thresholdNats,
                        Math.max(8, y.length / 16),
                        excluded,
                        PASSES,
                        regions -> {
                            cut[0] |= regions.size() > MAX_REGIONS;
                            return regions.subList(0, Math.min(MAX_REGIONS, regions.size()));
                        },
                        line -> false,
                        true));
        List<FoundLine> peaks = fit.readings().stream()
                .map(reading -> peak(reading, fit))
                .filter(peak -> isInside(peak, y.length))
                .toList();
        return new Lines(peaks, cut[0] || fit.crowded());
    }

    /** A spike may lie anywhere within its point, and has neither a width nor a height but that of its points. */
    private static FoundLine peak(Reading reading, SpectrumFit fit) {
        FoundLine line = reading.line();
        if (line.fwhmBins() > 1) {
            return line;
        }
        Curve points = fit.values(reading.terms(), PointResponse.INSTANCE, line.power());
        double moment = 0;
        for (int k = points.from(); k < points.to(); k++) {
            moment += k * points.at(k);
        }
        return new FoundLine(
                moment / Matrices.sum(points.values(), 0, points.values().length),
                1 / Math.sqrt(12),
                0,
                line.power(),
                line.powerSigma(),
                Matrices.max(points.values()),
                false,
                OptionalDouble.empty(),
                line.flags());
    }

    private static boolean isInside(FoundLine peak, int points) {
        double top = peak.peakBin().orElse(peak.bin());
        return Math.min(top, points - 1 - top) >= END_WIDTHS * Math.max(0.5, peak.fwhmBins());
    }

    private static double[] kept(double[] y, boolean[] blank) {
        return IntStream.range(0, y.length)
                .filter(k -> !blank[k])
                .mapToDouble(k -> y[k])
                .toArray();
    }

    /** The baseline methods take no mask, so blank points are put on the line between the medians beside them. */
    private static double[] bridged(double[] y, boolean[] blank) {
        double[] kept = kept(y, blank);
        double[] bridged = y.clone();
        for (int from = 0, before = 0; from < y.length; from++, before++) {
            int to = from;
            while (to < y.length && blank[to]) {
                to++;
            }
            int reach = Math.min(MIN_POINTS, to - from);
            if (reach > 0) {
                double low = Medians.of(kept, before - reach, Math.max(1, before));
                double high = Medians.of(kept, Math.min(kept.length - 1, before), before + reach);
                for (int k = from; k < to; k++) {
                    bridged[k] = low + (high - low) * (k - from + 0.5) / (to - from);
                }
            }
            from = to;
        }
        return bridged;
    }
}
