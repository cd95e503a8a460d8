package ionlines.retrieval;

import ionlines.baseline.Floor;
import ionlines.denoise.Denoiser;
import ionlines.dsp.BinNoise;
import ionlines.fit.Curve;
import ionlines.fit.GammaNoise;
import ionlines.fit.Reading;
import ionlines.fit.SpectrumFit;
import ionlines.fit.Term;
import ionlines.fit.WindowResponse;
import ionlines.linalg.Medians;
import ionlines.model.LineFlag;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * The floor and the lines of an averaged periodogram. The fit's places count from the first usable bin.
 *
 * @param readings those of the fit that are no humps of the floor
 * @param misfit whether the floor disagrees with the bins between the lines
 */
public record PeriodogramLines(SpectrumFit fit, List<Reading> readings, boolean misfit) {
    private static final int PASSES = 3;
    /** Bins on either side of an excluded range, whose median stands in for it. */
    private static final int BESIDE_BINS = 32;
    /** Whatever the settings allow the floor, anything narrower is a line. */
    private static final double NARROWEST_HUMP_BINS = 8;
    /** The first zero of Hann's window. */
    private static final double MAIN_LOBE_BINS = 2;

    /** Takes the positive power of all bins. With a denoiser, only its outstanding maxima are fitted. */
    static PeriodogramLines of(
            double[] all,
            LineSearch search,
            BinNoise noise,
            WindowResponse response,
            Floor.Maker floors,
            Optional<Denoiser> denoiser) {
        BinRange usable = search.usable();
        double[] power = Arrays.copyOfRange(all, usable.from(), usable.to());
        List<BinRange> excluded = search.excluded().stream()
                .map(range -> range.within(usable).shifted(-usable.from()))
                .filter(range -> range.count() > 0 && range.count() < power.length)
                .toList();
        double[] bridged = bridged(power, excluded);
        Floor floor = floors.make(bridged, noise);
        GammaNoise law = new GammaNoise(noise);
        SpectrumFit fit = SpectrumFit.of(
                power,
                floor,
                () -> law,
                response,
                new SpectrumFit.Search(
                        search.thresholdNats(),
                        (int) Math.max(8, widestBins(floor, search)),
                        excluded,
                        PASSES,
                        regions -> denoiser.map(each -> ProminentRegions.find(bridged, floor.level(), regions, each))
                                .orElse(regions),
                        line -> isFloor(line, floor, search),
                        false));
        List<Reading> lines = fit.readings().stream()
                .filter(reading -> !isFloor(reading.line(), floor, search))
                .toList();
        boolean misfit = lines.size() < fit.readings().size() || FloorCheck.fails(power, fit, noise);
        // On such a floor, a tail may be the floor's.
        return new PeriodogramLines(
                fit,
                lines.stream()
                        .map(reading -> reading.with(
                                reading.line().flaggedIf(misfit && !reading.isGaussian(), LineFlag.MISFIT)))
                        .toList(),
                misfit);
    }

    /** For a spectrum whose samples are gone, such as a sum of injections. All of its bins must be usable. */
    public static PeriodogramLines ofAverage(
            double[] power, LineSearch search, BinNoise noise, WindowResponse response, Floor.Maker floors) {
        PeriodogramLines all = of(power, search, noise, response, floors, Optional.empty());
        List<Reading> lines = all.readings.stream()
                .filter(reading -> {
                    FoundLine line = reading.line();
                    // What reaches over an end may be the flank of something beyond it.
                    BinRange core = BinRange.around(line.bin(), line.bin(), 1 + line.fwhmBins() / 2);
                    return search.usable().holds(core)
                            && !search.excludes(line.bin())
                            && all.readings.stream().noneMatch(other -> all.isSideLobe(line, other, response));
                })
                .toList();
        List<FoundLine> flagged =
                Blends.flagged(lines.stream().map(Reading::line).toList());
        Reading[] readings = new Reading[lines.size()];
        Arrays.setAll(readings, i -> lines.get(i).with(flagged.get(i)));
        return new PeriodogramLines(all.fit, List.of(readings), all.misfit);
    }

    /** A narrow line's side lobes flicker with it, so a bump on them that is lower than they are means nothing. */
    private boolean isSideLobe(FoundLine line, Reading other, WindowResponse response) {
        if (other.line().fwhmBins() > MAIN_LOBE_BINS
                || Math.abs(line.bin() - other.line().bin())
                        < MAIN_LOBE_BINS + other.line().fwhmBins()
                || other.line().peak() < line.peak()) {
            return false;
        }
        Curve lobes = values(other.terms(), response);
        return line.peak() < Math.max(lobes.at((int) line.bin()), lobes.at((int) line.bin() + 1));
    }

    /** Returns what a line adds to the usable bins. */
    Curve values(List<Term> line, WindowResponse response) {
        return fit.values(line, response, levelAt(floor(), line.get(0).centre()));
    }

    public Floor floor() {
        return fit.floor();
    }

    public List<FoundLine> lines() {
        return readings.stream().map(Reading::line).toList();
    }

    /** A floor's first guess takes no mask, so what must not shape it is bridged. */
    private static double[] bridged(double[] power, List<BinRange> excluded) {
        double[] bridged = excluded.isEmpty() ? power : power.clone();
        for (BinRange range : excluded) {
            int below = range.from() > 0 ? range.from() - BESIDE_BINS : range.to();
            int above = range.to() < power.length ? range.to() : below;
            double low = Medians.of(power, below, below + BESIDE_BINS);
            double high = Medians.of(power, above, above + BESIDE_BINS);
            for (int k = range.from(); k < range.to(); k++) {
                bridged[k] = low * Math.pow(high / low, (k - range.from() + 0.5) / range.count());
            }
        }
        return bridged;
    }

    /** A hump of the floor's least width is floor that was missed, unless its flanks are steeper than a resonance's. */
    private static boolean isFloor(FoundLine line, Floor floor, LineSearch search) {
        return line.fwhmBins() > NARROWEST_HUMP_BINS
                && line.fwhmBins()
                        > widestBins(floor, search)
                                * Math.max(1, Math.log(line.peak() / levelAt(floor, line.bin())) / 2);
    }

    private static double widestBins(Floor floor, LineSearch search) {
        return Math.max(search.resonanceBins(), floor.widestLineBins());
    }

    private static double levelAt(Floor floor, double place) {
        return floor.level()[(int) Math.max(0, Math.min(floor.level().length - 1, place))];
    }
}
