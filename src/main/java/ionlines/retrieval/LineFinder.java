package ionlines.retrieval;

import ionlines.baseline.Floor;
import ionlines.baseline.NoiseFloor;
import ionlines.denoise.Denoiser;
import ionlines.dsp.BinNoise;
import ionlines.dsp.Periodogram;
import ionlines.dsp.Window;
import ionlines.linalg.Matrices;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * Finds the lines of one Schottky frame: noise floor, candidate regions, a shape fit of each, and for narrow lines
 * harmonic retrieval on the unwindowed bins. Not thread-safe.
 */
public final class LineFinder {
    /** Lines more than 110 dB under the strongest bin could be the rounding errors of single precision. */
    private static final double DYNAMIC_RANGE = 1e-11;

    private static final int FLOOR_PASSES = 3;
    private static final int SPILL_PASSES = 2;
    /** Where tails seem to explain everything, this much is still held to be floor. */
    private static final double MIN_FLOOR_SHARE = 0.2;

    /**
     * The outcome for a frame.
     *
     * @param lines by rising frequency
     * @param floor the noise power of each usable bin
     * @param crowded whether a region held more lines than could be fitted
     */
    public record Result(List<FoundLine> lines, double[] floor, boolean crowded) {}

    private final WindowedShapes shapes;
    private final Window window;
    private BinNoise noise;

    /** All frames must use this window. */
    public LineFinder(Window window) {
        this.window = window;
        noise = new BinNoise(window, 1);
        shapes = new WindowedShapes(window);
    }

    /** Analyses a frame that holds at least one segment and is not all zero. */
    public Result find(Periodogram frame, LineSearch search) {
        return find(
                frame,
                search,
                (power, noise) -> new NoiseFloor(power, noise, search.resonanceBins()),
                Optional.empty());
    }

    /** Does the same on another floor. With a denoiser, only the denoised spectrum's outstanding maxima are fitted. */
    public Result find(Periodogram frame, LineSearch search, Floor.Maker floors, Optional<Denoiser> denoiser) {
        double[] power = frame.power();
        double least = DYNAMIC_RANGE * Matrices.max(power);
        for (int k = 0; k < power.length; k++) {
            power[k] += least;
        }
        BinRange usable = search.usable();
        double[] usablePower = Arrays.copyOfRange(power, usable.from(), usable.to());
        if (noise.averages() != frame.averages()) {
            noise = new BinNoise(window, frame.averages());
        }
        Floor floor = floors.make(usablePower, noise);

        List<BinRange> regions = candidates(usablePower, floor, noise, search);
        if (denoiser.isPresent()) {
            regions = ProminentRegions.find(usablePower, floor.level(), regions, denoiser.get());
        }
        double[] spill = new double[usable.count()];
        List<RegionFit> fits = fit(regions, usablePower, floor, spill, search, noise);

        // Tails that leave their region were taken for floor, or for part of a neighbour. Knowing them, do better.
        double[] firstLevel = floor.level();
        for (int pass = 0; pass < SPILL_PASSES; pass++) {
            double[] next = new double[usable.count()];
            fits.forEach(fit -> fit.addSpill(next, usable));
            if (distanceNats(next, spill, floor.level(), noise) < search.thresholdNats()) {
                break;
            }
            spill = next;
            double[] cleared = new double[usable.count()];
            Arrays.setAll(cleared, k -> usablePower[k] * Math.max(MIN_FLOOR_SHARE, 1 - next[k] / firstLevel[k]));
            floor = floors.make(cleared, noise);
            for (int i = 0; i < FLOOR_PASSES; i++) {
                floor.refit(mask(regions, cleared.length));
            }
            fits = fit(regions, usablePower, floor, spill, search, noise);
        }
        FrameLines lines = new FrameLines(frame, search, power, floor, spill, noise);
        fits.forEach(lines::add);
        return new Result(lines.finish(), floor.level(), lines.crowded());
    }

    private static double distanceNats(double[] spill, double[] before, double[] level, BinNoise noise) {
        double squares = 0;
        for (int k = 0; k < level.length; k++) {
            if (spill[k] != before[k]) {
                double change = (spill[k] - before[k]) / (level[k] + before[k]);
                squares += change * change;
            }
        }
        return squares * noise.shapePerBin() / 2;
    }

    /** The regions and arrays count from the first usable bin. */
    private List<RegionFit> fit(
            List<BinRange> regions, double[] power, Floor floor, double[] spill, LineSearch search, BinNoise noise) {
        List<RegionFit> fits = new ArrayList<>();
        for (BinRange bins : regions) {
            double[] under = new double[bins.count()];
            Arrays.setAll(under, k -> floor.level()[bins.from() + k] + spill[bins.from() + k]);
            Region region = new Region(
                    new BinRange(
                            bins.from() + search.usable().from(),
                            bins.to() + search.usable().from()),
                    Arrays.copyOfRange(power, bins.from(), bins.to()),
                    under,
                    floor.errorCurves(bins.from(), bins.count()),
                    noise,
                    shapes);
            fits.add(new ShapeSearch(region, search.thresholdNats()).search());
        }
        return fits;
    }

    private static boolean[] mask(List<BinRange> regions, int bins) {
        boolean[] masked = new boolean[bins];
        regions.forEach(region -> Arrays.fill(masked, region.from(), region.to(), true));
        return masked;
    }

    /** Finds regions and refits the floor without them, in turn. */
    private static List<BinRange> candidates(double[] power, Floor floor, BinNoise noise, LineSearch search) {
        // Whatever the rate asked for, noise must not mask more than a sliver of the floor.
        double threshold = Math.max(5, ShapeSearch.CANDIDATE_SHARE * search.thresholdNats());
        int maxWidthBins = (int) Math.max(8, search.resonanceBins());
        List<BinRange> regions = List.of();
        for (int pass = 0; pass < FLOOR_PASSES; pass++) {
            List<BinRange> found = RegionFinder.find(power, floor, noise, maxWidthBins, threshold);
            if (pass > 1 && found.equals(regions)) {
                break;
            }
            regions = found;
            floor.refit(mask(regions, power.length));
        }
        return regions;
    }
}
