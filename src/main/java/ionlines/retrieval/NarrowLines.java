package ionlines.retrieval;

import ionlines.dsp.BinNoise;
import ionlines.dsp.Periodogram;
import ionlines.dsp.Segments;
import ionlines.dsp.Widths;
import ionlines.fit.Curve;
import ionlines.fit.Reading;
import ionlines.fit.Term;
import ionlines.fit.WindowResponse;
import ionlines.linalg.Matrices;
import ionlines.model.LineFlag;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Reads each narrow line of a frame again from the unwindowed bins, against the background of all other lines. */
final class NarrowLines {
    /** Under this standard deviation, a line's windowed bins are too few and too correlated for honest errors. */
    static final double NARROW_SIGMA_BINS = 2;
    /** Up to this one, an odd shape or a speckled band may be a row of tones, which only the unwindowed bins show. */
    private static final double DOUBTFUL_SIGMA_BINS = 8;

    private static final int SPECKLED_AVERAGES = 8;
    /** Bins kept on either side of a tone; Chen finds 20 to 30 in all best. */
    private static final int MARGIN_BINS = 10;
    /** A band of noise has next to no information further out than this, beyond its width. */
    private static final int NOISE_MARGIN_BINS = 4;
    /** Narrow lines closer than this leak into each other too much to be fitted apart. */
    private static final double LINK_BINS = 6;
    /** These two bound the matrices of a band. */
    private static final int MAX_LINKED = 6;

    private static final int MAX_FORCED_BINS = 96;
    /** A tone half-way between two bins leaks twice as much as noise of its power. */
    private static final double TONE_LEAK = 2;

    private final Periodogram frame;
    private final LineSearch search;
    private final PeriodogramLines fitted;
    private final BinNoise noise;
    /** Expected power of each bin without the narrow lines. Outside the usable bins, the measured power. */
    private final double[] smooth;

    private final Curve narrow;
    private final Background background;
    /** What each line adds to the frame's bins, by rising frequency. */
    private final Map<Reading, Curve> curves = new LinkedHashMap<>();

    private final List<Reading> narrowReadings = new ArrayList<>();
    private final List<double[]> rows = new ArrayList<>();
    private final List<FoundLine> lines = new ArrayList<>();

    /** Takes the measured power of all bins. */
    NarrowLines(
            Periodogram frame,
            LineSearch search,
            double[] power,
            PeriodogramLines fitted,
            BinNoise noise,
            WindowResponse response) {
        this.frame = frame;
        this.search = search;
        this.fitted = fitted;
        this.noise = noise;
        smooth = new double[power.length];
        Matrices.addScaled(smooth, TONE_LEAK, power);
        System.arraycopy(
                fitted.floor().level(),
                0,
                smooth,
                search.usable().from(),
                search.usable().count());
        narrow = new Curve(0, new double[power.length]);
        List<Reading> all = new ArrayList<>(fitted.readings());
        for (Term term : fitted.fit().candidates()) {
            double none = Double.POSITIVE_INFINITY;
            Reading candidate =
                    new Reading(List.of(term), new FoundLine(term.centre(), none, 0, term.power(), none, 0, false));
            // A test on the unwindowed bins is more sensitive.
            if (isNarrow(candidate, noise)) {
                all.add(candidate);
            }
        }
        all.sort(Comparator.comparingDouble(reading -> reading.line().bin()));
        int first = search.usable().from();
        for (Reading reading : all) {
            Curve own = fitted.values(reading.terms(), response);
            Curve values = new Curve(own.from() + first, own.values());
            values.addTo(isNarrow(reading, noise) ? narrow : new Curve(0, smooth), 1);
            curves.put(reading.shifted(first), values);
        }
        for (Reading reading : curves.keySet()) {
            if (isNarrow(reading, noise) && !isWrappedFloor(reading.line())) {
                narrowReadings.add(reading);
            } else if (!isNarrow(reading, noise) && isOwnPeak(reading.line())) {
                lines.add(reading.line());
            }
        }
        double[] expected = smooth.clone();
        Matrices.addScaled(expected, TONE_LEAK, narrow.values());
        background = new Background(expected);
        for (int from = 0, to = 1; from < narrowReadings.size(); to++) {
            if (to == narrowReadings.size() || gap(narrowReadings, to) > LINK_BINS) {
                readInParts(narrowReadings.subList(from, to));
                from = to;
            }
        }
    }

    /** Tells whether a line is to be read again from the unwindowed bins. */
    static boolean isNarrow(Reading reading, BinNoise noise) {
        boolean doubtful = noise.averages() < SPECKLED_AVERAGES || !reading.isGaussian();
        return reading.widthBins() < (doubtful ? DOUBTFUL_SIGMA_BINS : NARROW_SIGMA_BINS);
    }

    /** Rules out the flank of something beyond the span, and side lobes of tones that happen to interfere. */
    private boolean isOwnPeak(FoundLine line) {
        BinRange core = BinRange.around(line.bin(), line.bin(), line.fwhmBins() / 2);
        return search.usable().holds(core) && line.peak() > Math.min(narrow.at(core.from()), narrow.at(core.to() - 1));
    }

    /** The spectrum's two ends meet, and the window spreads the higher floor into the first bins of the lower. */
    private boolean isWrappedFloor(FoundLine line) {
        int last = smooth.length - 1;
        return (line.bin() < 1 && line.peak() < smooth[last]) || (line.bin() > last - 1 && line.peak() < smooth[0]);
    }

    private static double gap(List<Reading> row, int index) {
        return row.get(index).line().bin() - row.get(index - 1).line().bin();
    }

    /** Cuts a long row of lines at its widest gaps. */
    private void readInParts(List<Reading> row) {
        if (row.size() <= MAX_LINKED) {
            read(row);
            return;
        }
        int cut = row.size() / 4;
        for (int i = cut; i <= 3 * row.size() / 4; i++) {
            cut = gap(row, i) > gap(row, cut) ? i : cut;
        }
        readInParts(row.subList(0, cut));
        readInParts(row.subList(cut, row.size()));
    }

    private void read(List<Reading> row) {
        double widthBins = Widths.FWHM_PER_SIGMA
                * row.stream().mapToDouble(Reading::widthBins).max().orElseThrow();
        double low = row.get(0).line().bin();
        double high = row.get(row.size() - 1).line().bin();
        BinRange range = BinRange.around(low, high, 2.5 + widthBins).within(search.usable());
        if (range.count() <= 0 || !search.wants(range)) {
            return;
        }
        // Where no line can be narrow, what looks so is a ripple on a wide one, and slow to resolve for nothing.
        if (search.blurBins() >= NARROW_SIGMA_BINS) {
            row.stream()
                    .map(Reading::line)
                    .filter(line -> Double.isFinite(line.powerSigma()))
                    .forEach(lines::add);
            return;
        }
        boolean noiseOnly = NarrowBand.isPlainlyNoise(frame, row);
        if (noiseOnly && NarrowBand.isWide(row)) {
            row.forEach(reading -> lines.add(reading.line()));
            return;
        }
        BinRange bins =
                fitting(BinRange.around(low, high, (noiseOnly ? NOISE_MARGIN_BINS : MARGIN_BINS) + 0.5 + widthBins));
        List<Curve> own = row.stream().map(curves::get).toList();
        NarrowBand band = narrowBand(bins, range, own);
        for (FoundLine line :
                noiseOnly ? band.asNoise(row, search.thresholdNats()) : band.significant(row, search.thresholdNats())) {
            lines.add(withDoubts(line, row));
        }
    }

    /**
     * The second reading takes the floor and the wide neighbours as known. So it cannot settle whether a tail is the
     * floor's, or what share a neighbour has, and those doubts of the first reading stay.
     */
    private FoundLine withDoubts(FoundLine line, List<Reading> row) {
        boolean blend = row.stream()
                .anyMatch(old -> old.line().flags().contains(LineFlag.BLEND)
                        && Math.abs(old.line().bin() - line.bin()) < old.widthBins());
        return line.flaggedIf(blend && !line.tone(), LineFlag.BLEND)
                .flaggedIf(fitted.misfit() && line.peakBin().isPresent(), LineFlag.MISFIT);
    }

    /** Returns the lines of the wanted bands, by rising frequency. */
    List<FoundLine> lines() {
        List<FoundLine> wanted = new ArrayList<>();
        for (BinRange band : search.bands()) {
            List<FoundLine> found = lines.stream()
                    .filter(line -> band.holds(line.bin()) && !search.excludes(line.bin()))
                    .toList();
            wanted.addAll(search.linesPerBand() == 0 ? found : withGivenCount(band, found));
        }
        wanted.removeIf(line -> search.excludes(line.bin()));
        // A line that reaches an end may be the flank of something beyond it.
        wanted.replaceAll(line -> {
            double top = line.peakBin().orElse(line.bin());
            return line.flaggedIf(!search.usable().holds(BinRange.around(top, top, line.fwhmBins())), LineFlag.MISFIT);
        });
        wanted.sort(Comparator.comparingDouble(FoundLine::bin));
        return wanted;
    }

    /** Keeps the strongest lines if there are too many, and retrieves that many tones if there are too few. */
    private List<FoundLine> withGivenCount(BinRange band, List<FoundLine> found) {
        List<FoundLine> strongest = found.stream()
                .sorted(Comparator.comparingDouble(line -> -line.power()))
                .limit(search.linesPerBand())
                .toList();
        if (strongest.size() == search.linesPerBand()) {
            return strongest;
        }
        BinRange range = band.count() > MAX_FORCED_BINS && !strongest.isEmpty()
                ? BinRange.around(strongest.get(0).bin(), strongest.get(0).bin(), MARGIN_BINS)
                        .within(band)
                : band;
        if (range.count() > MAX_FORCED_BINS
                || strongest.stream()
                        .anyMatch(line -> !range.holds(line.bin())
                                || line.fwhmBins() > NARROW_SIGMA_BINS * Widths.FWHM_PER_SIGMA)) {
            return strongest;
        }
        int wantedBins = Math.max(2 * MARGIN_BINS + 1, 3 * search.linesPerBand());
        BinRange bins = fitting(range.widened(Math.max(0, (wantedBins - range.count() + 1) / 2)));
        List<Curve> own = narrowReadings.stream()
                .filter(reading -> range.holds(reading.line().bin()))
                .map(curves::get)
                .toList();
        return narrowBand(bins, range, own).exactly(search.linesPerBand());
    }

    /** Trims a band to three quarters of a very short spectrum, so that it cannot meet itself. */
    private BinRange fitting(BinRange bins) {
        return bins.widened(-Math.max(0, (bins.count() - 3 * frame.length() / 4 + 1) / 2));
    }

    /** They are good until the next call. Fresh rows would cost more in cache misses than filling them does. */
    private double[][] snapshots(BinRange bins) {
        while (rows.size() < bins.count()) {
            rows.add(new double[2 * frame.averages()]);
        }
        double[][] snapshots = rows.subList(0, bins.count()).toArray(new double[bins.count()][]);
        new Segments(frame).centredBins(bins.from(), snapshots);
        return snapshots;
    }

    private NarrowBand narrowBand(BinRange bins, BinRange range, List<Curve> own) {
        BinRange reach = background.reach(bins);
        double[] near = new double[reach.count()];
        for (int i = 0; i < near.length; i++) {
            int bin = Math.floorMod(reach.from() + i, smooth.length);
            double others = narrow.at(bin);
            for (Curve curve : own) {
                others -= curve.at(bin);
            }
            near[i] = smooth[bin] + TONE_LEAK * Math.max(0, others);
        }
        return new NarrowBand(
                new BandBins(snapshots(bins), frame.length(), bins, background.covariance(bins, near)),
                range.within(bins),
                fitted.floor()
                        .relativeVariance((range.from() + range.to()) / 2
                                - search.usable().from()),
                noise.bandwidthBins(),
                fitted.fit()
                        .ring()
                        .at((range.from() + range.to()) / 2.0 - search.usable().from()),
                search.refine());
    }
}
