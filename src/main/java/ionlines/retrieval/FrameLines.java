package ionlines.retrieval;

import ionlines.baseline.Floor;
import ionlines.dsp.BinNoise;
import ionlines.dsp.Periodogram;
import ionlines.dsp.Widths;
import ionlines.linalg.Matrices;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntToDoubleFunction;

/** Gathers the fitted regions of one frame, and then reads each narrow line against the background of all others. */
final class FrameLines {
    /** Lines of a smaller standard deviation are read from the unwindowed bins. */
    private static final double NARROW_SIGMA_BINS = 2;
    /** So are lines up to this width if their shape is odd, or lost in speckle. */
    private static final double DOUBTFUL_SIGMA_BINS = 8;

    private static final int SPECKLED_AVERAGES = 8;
    /** Bins kept on either side of a tone; Chen finds 20 to 30 in all best. */
    private static final int MARGIN_BINS = 10;
    /** Narrow lines closer than this are fitted together. */
    private static final double LINK_BINS = 6;

    private static final int MAX_LINKED = 6;
    private static final int MAX_FORCED_BINS = 96;
    /** A tone may leak twice as much as noise of its power. */
    private static final double TONE_LEAK = 2;

    /** Narrow lines that are fitted together. */
    private record Cluster(Region region, List<List<Component>> peaks) {}

    private final Periodogram frame;
    private final LineSearch search;
    private final Floor floor;
    private final BinNoise noise;
    /** Expected power of each bin without the narrow lines. Outside the usable bins, the measured power. */
    private final double[] smooth;

    private final double[] narrow;
    private final List<Cluster> clusters = new ArrayList<>();
    private final List<FoundLine> lines = new ArrayList<>();
    private boolean crowded;

    /** Takes the measured power of all bins, and for the usable ones what the regions' lines spill beyond them. */
    FrameLines(Periodogram frame, LineSearch search, double[] power, Floor floor, double[] spill, BinNoise noise) {
        this.frame = frame;
        this.search = search;
        this.floor = floor;
        this.noise = noise;
        smooth = new double[power.length];
        Matrices.addScaled(smooth, TONE_LEAK, power);
        System.arraycopy(
                floor.level(),
                0,
                smooth,
                search.usable().from(),
                search.usable().count());
        add(smooth, search.usable(), spill);
        narrow = new double[power.length];
    }

    boolean crowded() {
        return crowded;
    }

    void add(RegionFit fit) {
        Region region = fit.region();
        crowded |= fit.components().size() >= ShapeSearch.MAX_COMPONENTS;
        ComponentGroups groups = new ComponentGroups(region);
        List<List<Component>> peaks = groups.of(fit.components());
        List<List<Component>> narrowPeaks =
                peaks.stream().filter(peak -> isNarrow(peak, groups)).toList();
        double[] narrowPower = region.shapes().values(ComponentGroups.flat(narrowPeaks), region.bins());
        add(narrow, region.bins(), narrowPower);
        link(region, narrowPeaks);
        if (narrowPeaks.size() == peaks.size() || fit.gain() < search.thresholdNats()) {
            return;
        }
        double[][] covariance = new PeriodogramModel(region, ComponentGroups.flat(peaks)).covariance(fit.nuisance());
        int at = 0;
        for (List<Component> peak : peaks) {
            if (!isNarrow(peak, groups)) {
                add(smooth, region.bins(), region.shapes().values(peak, region.bins()));
                FoundLine line = groups.line(peak, covariance, at, true);
                if (isOwnPeak(line, region, narrowPower) && !couldBeFloor(line)) {
                    lines.add(line);
                }
            }
            at += ComponentGroups.parameterCount(peak);
        }
    }

    /** Tells whether to read a line from the unwindowed bins, which alone can tell a row of tones from a band. */
    private boolean isNarrow(List<Component> peak, ComponentGroups groups) {
        double sigmaBins = groups.fwhmBins(peak) / Widths.FWHM_PER_SIGMA;
        boolean bellShaped = peak.size() == 1 && peak.get(0).profile() != Component.Profile.RECTANGLE;
        boolean doubtful = frame.averages() < SPECKLED_AVERAGES || !bellShaped;
        return sigmaBins < (doubtful ? DOUBTFUL_SIGMA_BINS : NARROW_SIGMA_BINS);
    }

    /** Rules out the flank of something beyond the region, and side lobes of tones that happen to interfere. */
    private static boolean isOwnPeak(FoundLine line, Region region, double[] narrowPower) {
        BinRange bins = region.bins();
        BinRange core = BinRange.around(line.bin(), line.bin(), line.fwhmBins() / 2);
        if (core.from() < bins.from() - core.count() / 4 || core.to() > bins.to() + core.count() / 4) {
            return false;
        }
        BinRange inside = core.within(bins);
        double[] under = Arrays.copyOfRange(narrowPower, inside.from() - bins.from(), inside.to() - bins.from());
        Arrays.sort(under);
        return line.peak() > under[under.length / 4];
    }

    /** A wide hump is a line only if its flanks are steeper than a resonance's can be. */
    private boolean couldBeFloor(FoundLine line) {
        int bin = Math.min(search.usable().to() - 1, (int) line.bin())
                - search.usable().from();
        double height = line.peak() / floor.level()[Math.max(0, bin)];
        return line.fwhmBins() > 0.8 * search.resonanceBins() * Math.max(1, Math.log(height) / 2);
    }

    private static void add(double[] spectrum, BinRange bins, double[] values) {
        for (int k = 0; k < values.length; k++) {
            spectrum[bins.from() + k] += values[k];
        }
    }

    /** Cuts a row of peaks at its widest gaps, until what is left together is close and few. */
    private void link(Region region, List<List<Component>> peaks) {
        int cut = 0;
        double widest = 0;
        for (int i = 1; i < peaks.size(); i++) {
            double gap = ComponentGroups.centroid(peaks.get(i)) - ComponentGroups.centroid(peaks.get(i - 1));
            if (gap > widest) {
                widest = gap;
                cut = i;
            }
        }
        if (cut > 0 && (widest > LINK_BINS || peaks.size() > MAX_LINKED)) {
            link(region, peaks.subList(0, cut));
            link(region, peaks.subList(cut, peaks.size()));
        } else if (!peaks.isEmpty()) {
            clusters.add(new Cluster(region, peaks));
        }
    }

    /** Returns the lines of the wanted bands, by rising frequency. */
    List<FoundLine> finish() {
        double[] expected = smooth.clone();
        Matrices.addScaled(expected, TONE_LEAK, narrow);
        Background background = new Background(expected);
        clusters.forEach(cluster -> read(cluster, background));
        List<FoundLine> wanted = new ArrayList<>();
        for (BinRange band : search.bands()) {
            List<FoundLine> found =
                    lines.stream().filter(line -> band.holds(line.bin())).toList();
            wanted.addAll(search.linesPerBand() == 0 ? found : withGivenCount(band, found, background));
        }
        wanted.sort(Comparator.comparingDouble(FoundLine::bin));
        return wanted;
    }

    private void read(Cluster cluster, Background background) {
        List<List<Component>> peaks = cluster.peaks();
        Region region = cluster.region();
        ComponentGroups groups = new ComponentGroups(region);
        double widthBins = peaks.stream().mapToDouble(groups::fwhmBins).max().orElseThrow();
        double low = ComponentGroups.centroid(peaks.get(0));
        double high = ComponentGroups.centroid(peaks.get(peaks.size() - 1));
        BinRange range = BinRange.around(low, high, 2.5 + widthBins).within(search.usable());
        if (search.bands().stream().allMatch(band -> band.within(range).count() <= 0)) {
            return;
        }
        BinRange bins = fitting(BinRange.around(low, high, MARGIN_BINS + 0.5 + widthBins));
        double[] own = region.shapes().values(ComponentGroups.flat(peaks), region.bins());
        IntToDoubleFunction others = bin -> Math.max(
                0,
                narrow[bin]
                        - (region.bins().holds(bin) ? own[bin - region.bins().from()] : 0));
        lines.addAll(narrowBand(bins, range, background, others).significant(peaks, groups, search.thresholdNats()));
    }

    /** Keeps the strongest lines if there are too many, and retrieves that many tones if there are too few. */
    private List<FoundLine> withGivenCount(BinRange band, List<FoundLine> found, Background background) {
        List<FoundLine> strongest = found.stream()
                .sorted(Comparator.comparingDouble(line -> -line.power()))
                .limit(search.linesPerBand())
                .toList();
        if (strongest.size() == search.linesPerBand()) {
            return strongest;
        }
        BinRange range = band;
        if (band.count() > MAX_FORCED_BINS && !strongest.isEmpty()) {
            range = BinRange.around(strongest.get(0).bin(), strongest.get(0).bin(), MARGIN_BINS)
                    .within(band);
        }
        BinRange searched = range;
        if (range.count() > MAX_FORCED_BINS
                || strongest.stream()
                        .anyMatch(line -> !searched.holds(line.bin())
                                || line.fwhmBins() > NARROW_SIGMA_BINS * Widths.FWHM_PER_SIGMA)) {
            return strongest;
        }
        int wantedBins = Math.max(2 * MARGIN_BINS + 1, 3 * search.linesPerBand());
        BinRange bins = fitting(range.widened(Math.max(0, (wantedBins - range.count() + 1) / 2)));
        return narrowBand(bins, range, background, bin -> searched.widened(2).holds(bin) ? 0 : narrow[bin])
                .exactly(search.linesPerBand());
    }

    /** Trims a band to three quarters of a very short spectrum, so that it cannot meet itself. */
    private BinRange fitting(BinRange bins) {
        return bins.widened(-Math.max(0, (bins.count() - 3 * frame.length() / 4 + 1) / 2));
    }

    private NarrowBand narrowBand(BinRange bins, BinRange range, Background background, IntToDoubleFunction others) {
        BinRange reach = background.reach(bins);
        double[] near = new double[reach.count()];
        for (int i = 0; i < near.length; i++) {
            int bin = Math.floorMod(reach.from() + i, smooth.length);
            near[i] = smooth[bin] + TONE_LEAK * others.applyAsDouble(bin);
        }
        return new NarrowBand(
                new BandBins(frame, bins, background.covariance(bins, near)),
                range.within(bins),
                floor.relativeVariance(
                        (range.from() + range.to()) / 2 - search.usable().from()),
                noise.bandwidthBins(),
                search.refine());
    }
}
