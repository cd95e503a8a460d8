package ionlines.peaks;

import ionlines.baseline.ShapedFloor;
import ionlines.dsp.BinNoise;
import ionlines.dsp.Window;
import ionlines.fit.Curve;
import ionlines.fit.PointResponse;
import ionlines.fit.ResonatorFit;
import ionlines.fit.Smear;
import ionlines.linalg.Medians;
import ionlines.retrieval.BinRange;
import ionlines.retrieval.FoundLine;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** A ready-made spectrum of a Penning trap: the tank circuit with its dips, and the peaks on it and beside it. */
public record TrapSpectrum(ResonatorFit resonator, PeakSearch.Result peaks) {
    /** Points that are this far apart do not share their noise, unless the spectrum was interpolated. */
    private static final int APART = 3;

    /** Tells whether values can be the power of a trap's noise. */
    public static boolean suits(double[] y) {
        return y.length >= ResonatorFit.LEAST_BINS && Arrays.stream(y).allMatch(value -> value > 0);
    }

    /** Takes values that {@link #suits} it. */
    public static TrapSpectrum of(double[] y, boolean[] excluded, PeakSearch.Settings settings) {
        return of(ResonatorFit.of(input(y, excluded, settings)), y, excluded, settings);
    }

    /** Is empty unless the spectrum is plainly a trap's. */
    public static Optional<TrapSpectrum> recognised(double[] y, boolean[] excluded, PeakSearch.Settings settings) {
        if (!suits(y)) {
            return Optional.empty();
        }
        double[] steps = new double[y.length - APART];
        Arrays.setAll(steps, k -> Math.abs(Math.log(y[k + APART] / y[k])));
        // The median step of Gaussian noise is about its standard deviation.
        double scatter = Math.max(EvenNoise.LEAST_SCATTER, Medians.ranked(steps, steps.length, steps.length / 2));
        return ResonatorFit.recognised(input(y, excluded, settings), 1 / (scatter * scatter), y.length / 2.0 - 0.25)
                .map(fit -> of(fit, y, excluded, settings));
    }

    private static ResonatorFit.Input input(double[] y, boolean[] excluded, PeakSearch.Settings settings) {
        return new ResonatorFit.Input(
                y,
                PeakSearch.blank(y, excluded),
                PointResponse.INSTANCE,
                Smear::usual,
                EvenNoise::of,
                PeakSearch.threshold(y, settings));
    }

    private static TrapSpectrum of(ResonatorFit fit, double[] y, boolean[] excluded, PeakSearch.Settings settings) {
        BinRange bins = fit.level().bins();
        Noise noise = (Noise) fit.noise();
        double[] baseline = new double[y.length];
        List<FoundLine> peaks = new ArrayList<>();
        boolean crowded = fit.crowded();
        if (fit.hasPeaks()) {
            double[] values = new Curve(0, y).over(bins).values();
            BinNoise scatter =
                    new BinNoise(Window.RECTANGULAR, (int) Math.max(1, 1 / noise.typical() / noise.sharing()));
            List<BinRange> blank = IntStream.range(0, values.length)
                    .filter(k -> noise.blank()[k])
                    .mapToObj(k -> new BinRange(k, k + 1))
                    .toList();
            ShapedFloor floor = new ShapedFloor(values, scatter, fit.level().values());
            PeakSearch.Lines on =
                    PeakSearch.lines(values, floor, () -> noise, blank, PeakSearch.threshold(y, settings));
            on.peaks().forEach(peak -> peaks.add(peak.shifted(bins.from())));
            crowded |= on.crowded();
        }
        System.arraycopy(fit.level().values(), 0, baseline, bins.from(), bins.count());
        for (BinRange side : List.of(new BinRange(0, bins.from()), new BinRange(bins.to(), y.length))) {
            if (side.count() < ResonatorFit.LEAST_BINS) {
                Arrays.fill(baseline, side.from(), side.to(), baseline[side.from() == 0 ? bins.from() : bins.to() - 1]);
                continue;
            }
            PeakSearch.Result beside = PeakSearch.find(
                    Arrays.copyOfRange(y, side.from(), side.to()),
                    Arrays.copyOfRange(excluded, side.from(), side.to()),
                    new PeakSearch.Settings(
                            settings.baseline(),
                            settings.background().map(curve -> Arrays.copyOfRange(curve, side.from(), side.to())),
                            Optional.of(true),
                            Optional.of(false),
                            settings.falseAlarms() * side.count() / y.length));
            beside.peaks().forEach(peak -> peaks.add(peak.shifted(side.from())));
            System.arraycopy(beside.baseline(), 0, baseline, side.from(), side.count());
            crowded |= beside.crowded();
        }
        peaks.sort(Comparator.comparingDouble(FoundLine::bin));
        return new TrapSpectrum(
                fit,
                new PeakSearch.Result(
                        peaks,
                        baseline,
                        EvenNoise.uniform(excluded, noise.typical(), noise.sharing()),
                        false,
                        Optional.empty(),
                        crowded));
    }
}
