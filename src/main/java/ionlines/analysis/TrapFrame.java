package ionlines.analysis;

import ionlines.baseline.ShapedFloor;
import ionlines.dsp.BinNoise;
import ionlines.dsp.Periodogram;
import ionlines.dsp.Window;
import ionlines.fit.GammaNoise;
import ionlines.fit.ResonatorFit;
import ionlines.fit.Smear;
import ionlines.fit.WindowResponse;
import ionlines.linalg.Matrices;
import ionlines.retrieval.BinRange;
import ionlines.retrieval.FoundLine;
import ionlines.retrieval.LineFinder;
import ionlines.retrieval.LineSearch;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;

/** Reads Schottky frames as a Penning trap's: a tank circuit with dips, and peaks on it and beside it. Not thread-safe. */
final class TrapFrame {
    /** Single precision leaves bins that are further under the strongest without meaning, and some of them zero. */
    private static final double DYNAMIC_RANGE = 1e-11;

    /** The resonator's places count from the first usable bin. */
    record Result(ResonatorFit resonator, LineFinder.Result peaks) {}

    private final WindowResponse response;
    private final Window window;

    TrapFrame(Window window) {
        response = new WindowResponse(window);
        this.window = window;
    }

    /** Tells whether a frame looks like a trap's. The receiver has its zero frequency at {@code zeroBin}. */
    boolean recognises(Periodogram frame, LineSearch search, BinNoise noise, double zeroBin) {
        return search.usable().count() >= ResonatorFit.LEAST_BINS
                && ResonatorFit.suspected(
                        input(frame, search, noise),
                        noise.shapePerBin(),
                        zeroBin - search.usable().from());
    }

    private ResonatorFit.Input input(Periodogram frame, LineSearch search, BinNoise noise) {
        BinRange usable = search.usable();
        double[] power = Arrays.copyOfRange(frame.power(), usable.from(), usable.to());
        double least = DYNAMIC_RANGE * Matrices.max(power) + Double.MIN_NORMAL;
        for (int k = 0; k < power.length; k++) {
            power[k] += least;
        }
        boolean[] blank = new boolean[power.length];
        search.excluded()
                .forEach(bins -> Arrays.fill(blank, bins.from() - usable.from(), bins.to() - usable.from(), true));
        GammaNoise law = new GammaNoise(noise);
        double thresholdNats = Math.max(4, Math.log(power.length / search.falseAlarms()));
        return new ResonatorFit.Input(
                power, blank, response, () -> List.of(Smear.of(window)), (values, means) -> law, thresholdNats);
    }

    /** The bins on either side of the resonator go to the {@code ordinary} search. */
    Result find(
            Periodogram frame,
            LineSearch search,
            BinNoise noise,
            LineFinder finder,
            BiFunction<Periodogram, LineSearch, LineFinder.Result> ordinary) {
        ResonatorFit fit = ResonatorFit.of(input(frame, search, noise));
        BinRange usable = search.usable();
        BinRange bins = fit.level().bins().shifted(usable.from());
        double[] level = fit.level().values();
        List<FoundLine> peaks = new ArrayList<>();
        double[] floor = new double[usable.count()];
        boolean crowded = fit.crowded();
        boolean misfit = fit.misfit();
        System.arraycopy(level, 0, floor, fit.level().from(), level.length);
        if (fit.hasPeaks()) {
            LineFinder.Result on = finder.find(
                    frame,
                    within(search, bins),
                    (power, scatter) -> new ShapedFloor(power, scatter, level),
                    Optional.empty());
            peaks.addAll(on.lines());
            crowded |= on.crowded();
        }
        for (BinRange side : List.of(new BinRange(usable.from(), bins.from()), new BinRange(bins.to(), usable.to()))) {
            int from = side.from() - usable.from();
            if (side.count() < ResonatorFit.LEAST_BINS) {
                Arrays.fill(floor, from, from + side.count(), level[from == 0 ? 0 : level.length - 1]);
                continue;
            }
            LineFinder.Result beside = ordinary.apply(frame, within(search, side));
            peaks.addAll(beside.lines());
            System.arraycopy(beside.floor(), 0, floor, from, side.count());
            crowded |= beside.crowded();
            misfit |= beside.misfit();
        }
        return new Result(fit, new LineFinder.Result(peaks, floor, crowded, misfit));
    }

    private static LineSearch within(LineSearch search, BinRange part) {
        return new LineSearch(
                part,
                within(search.bands(), part),
                search.falseAlarms() * part.count() / search.usable().count(),
                0,
                search.refine(),
                search.resonanceBins(),
                within(search.excluded(), part));
    }

    private static List<BinRange> within(List<BinRange> ranges, BinRange part) {
        return ranges.stream()
                .map(range -> range.within(part))
                .filter(range -> range.count() > 0)
                .toList();
    }
}
