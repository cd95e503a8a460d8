package ionlines.retrieval;

import ionlines.dsp.Periodogram;
import ionlines.dsp.Widths;
import ionlines.fit.Expectation;
import ionlines.fit.Gaussian;
import ionlines.fit.Reading;
import ionlines.fit.Residuals;
import ionlines.fit.Ring;
import ionlines.fit.Scoring;
import ionlines.fit.Selection;
import ionlines.fit.Term;
import ionlines.linalg.Matrices;
import ionlines.model.LineFlag;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads the narrow lines of one band from its unwindowed bins: as tones or as bands of noise, whichever is likelier. */
final class NarrowBand {
    /** More tones than this under one peak are a band of noise. It bounds the work. */
    private static final int TONES_PER_PEAK = 7;
    /** A width is one more parameter, and must be three standard deviations from zero. */
    private static final double WIDTH_NATS = 4.5;
    /** How much likelier a tone is held to be, before the data, than a line of the width that fits best. */
    private static final double TONE_ODDS = 1.5;
    /** With fewer independent values than this, the error of a band's power is itself unsure by a third or more. */
    static final double FEW_VALUES = 8;

    /** From here on, any tone that a search could tell from a band also shows by its steady bins. */
    private static final int PLAIN_AVERAGES = 32;

    /** Two tones that the periodogram merges look narrower than this. */
    private static final double PLAIN_SIGMA_BINS = 0.6;
    /** A line this far from zero needs no second test of its significance. */
    private static final double PLAIN_SIGMAS = 6;

    /** A tone whose power is so many times its error cannot be the speckle of a band. */
    private static final double SURE_SIGMAS = 300;

    /** For a wide line, whose windowed fit is a good start, and whose matrices are large. */
    private static final Scoring ROUGH = new Scoring(0.5, 4);

    private final BandBins band;
    private final BinRange range;
    private final double floorVariance;
    private final double bandwidthBins;
    private final Ring ring;
    private final boolean refine;

    /** Lines lie within {@code range}; without {@code refine}, tones get the published method's frequencies. */
    NarrowBand(BandBins band, BinRange range, double floorVariance, double bandwidthBins, Ring ring, boolean refine) {
        this.band = band;
        this.range = range;
        this.floorVariance = floorVariance;
        this.bandwidthBins = bandwidthBins;
        this.ring = ring;
        this.refine = refine;
    }

    /**
     * Tells whether a search for tones would be wasted: each line is significant and has a width, and all of its
     * bins flicker as noise does.
     */
    static boolean isPlainlyNoise(Periodogram frame, List<Reading> row) {
        for (Reading reading : row) {
            FoundLine line = reading.line();
            double sigmaBins = reading.widthBins();
            if (frame.averages() < PLAIN_AVERAGES
                    || sigmaBins < PLAIN_SIGMA_BINS
                    || line.power() < PLAIN_SIGMAS * line.powerSigma()) {
                return false;
            }
            BinRange core = BinRange.around(line.bin(), line.bin(), 1.5 * reading.widthBins());
            for (double[] bin : frame.centredBins(core.from(), core.count())) {
                if (Tones.steadiness(Tones.powers(bin), Double.POSITIVE_INFINITY) > 2) {
                    return false;
                }
            }
        }
        return true;
    }

    /** Returns so many tones, significant or not, as far as the bins allow. */
    List<FoundLine> exactly(int count) {
        int most = Math.min(HarmonicRetrieval.maxCount(band.bins().count()), 2 * range.count());
        ToneSearch search = new ToneSearch(band, range);
        return lines(search.tones(search.exactly(Math.min(count, most))));
    }

    /** Tells whether a row holds a line that the windowed bins serve as well, and far more quickly. */
    static boolean isWide(List<Reading> row) {
        return row.stream()
                .anyMatch(reading -> reading.widthBins() >= NarrowLines.NARROW_SIGMA_BINS
                        && Double.isFinite(reading.line().powerSigma()));
    }

    /** Reads a row as bands of noise. */
    List<FoundLine> asNoise(List<Reading> row, double thresholdNats) {
        return isWide(row) ? asWindowed(row) : noiseLines(fitAsNoise(row, List.of(), thresholdNats), List.of());
    }

    /** Returns the significant lines. {@code row} holds those that the periodogram suggests. */
    List<FoundLine> significant(List<Reading> row, double thresholdNats) {
        int most = Math.min(HarmonicRetrieval.maxCount(band.bins().count()), row.size() + TONES_PER_PEAK);
        ToneSearch search = new ToneSearch(band, range);
        // Enough tones imitate any band, and a real one better than its model does. But they flicker as it does, so
        // more than two to a peak must be steady.
        int tooMany = band.averages() < Tones.STEADY_AVERAGES ? most + 1 : 2 * row.size() + 1;
        Optional<double[]> lone =
                row.size() == 1 ? search.lone(row.get(0).line().bin(), thresholdNats, floorVariance) : Optional.empty();
        double[] positions =
                lone.orElseGet(() -> search.significant(Math.min(most, tooMany), thresholdNats, floorVariance));
        if (positions.length == tooMany) {
            if (search.tones(positions).steadinessGain() < 1) {
                return asNoise(row, thresholdNats);
            }
            positions = search.significant(most, thresholdNats, floorVariance);
        }
        if (positions.length == 0) {
            // The floor's own error weakens the evidence of a line that is several bins wide.
            double doubt = Math.min(10, floorVariance * band.averages() * range.count());
            return asNoise(row, thresholdNats * (1 + doubt));
        }
        Tones tones = search.tones(positions);
        double steadiness = tones.steadinessGain();
        double coherentGain = tones.coherentGain();
        int[] steady = IntStream.range(0, positions.length)
                .filter(j -> tones.steadinessGain(j) > WIDTH_NATS)
                .toArray();
        boolean mixed = steady.length > 0 && steady.length < positions.length;
        // Steady tones can be so far ahead that no band of noise could catch up, and none need be fitted.
        if (!mixed && coherentGain + steadiness - thresholdNats * (positions.length - 1) > band.highestGain()) {
            return inRange(tones);
        }
        BandNoise noise = new BandNoise(band, range, List.of());
        double background = noise.cost(List.of());
        double toneScore = Math.min(noise.cost(tones.terms()), background - coherentGain)
                - steadiness
                + thresholdNats * positions.length;
        Residuals bands = fitAsNoise(row, List.of(), thresholdNats);
        if (mixed) {
            // The third reading is of both kinds: the steady tones, beside bands in the place of the others.
            List<Term> known = IntStream.of(steady).mapToObj(tones.terms()::get).toList();
            Residuals beside = fitAsNoise(row, known, thresholdNats);
            double score = beside.choice().score()
                    + IntStream.of(steady)
                            .mapToDouble(j -> thresholdNats - tones.steadinessGain(j))
                            .sum();
            if (score < Math.min(toneScore, bands.choice().score())) {
                List<FoundLine> both = new ArrayList<>(noiseLines(beside, known));
                for (FoundLine tone :
                        IntStream.of(steady).mapToObj(lines(tones)::get).toList()) {
                    // What flickers right under a tone is its own unsteadiness.
                    both.removeIf(line ->
                            !line.tone() && Math.abs(line.bin() - tone.bin()) < 0.5 && line.power() < tone.power());
                    both.replaceAll(line -> line.flaggedIf(
                            !line.tone() && Math.abs(line.bin() - tone.bin()) < 1 + line.fwhmBins() / 2,
                            LineFlag.BLEND));
                    both.add(tone);
                }
                return both;
            }
        }
        int extra = positions.length - bands.lines().size();
        double widthNats = toneScore - bands.choice().score();
        List<FoundLine> wide =
                widthNats > 0 ? (isWide(row) ? asWindowed(row) : noiseLines(bands, List.of())) : List.of();
        long resolved = wide.stream().filter(line -> line.fwhmBins() > 0).count();
        // In doubt, one line is a tone; but several tones that flicker like noise are one line.
        if (resolved > 0 && widthNats > (extra > 0 && steadiness < 1 ? 0 : WIDTH_NATS * resolved)) {
            return wide;
        }
        List<FoundLine> lines = inRange(tones);
        return refine
                        && lines.size() == 1
                        && wide.size() == 1
                        && lines.get(0).power() < SURE_SIGMAS * lines.get(0).powerSigma()
                ? List.of(hedged(lines.get(0), wide.get(0), widthNats))
                : lines;
    }

    private Residuals fitAsNoise(List<Reading> row, List<Term> tones, double thresholdNats) {
        Selection selection = new Selection(new BandNoise(band, range, tones), ring, thresholdNats);
        List<Term> start =
                row.stream().flatMap(reading -> reading.terms().stream()).toList();
        return isWide(row) && tones.isEmpty()
                ? selection.residuals(selection.fit(start, ROUGH))
                : selection.search(start);
    }

    private List<FoundLine> asWindowed(List<Reading> row) {
        return withSpeckles(row.stream());
    }

    private List<FoundLine> noiseLines(Residuals fitted, List<Term> tones) {
        return withSpeckles(fitted.readings().stream().map(reading -> reading.with(noiseLine(reading, fitted, tones))));
    }

    private List<FoundLine> withSpeckles(Stream<Reading> readings) {
        return readings.filter(reading -> Double.isFinite(reading.line().powerSigma()))
                .map(reading -> reading.line()
                        .flaggedIf(
                                2 * Math.sqrt(Math.PI) * reading.widthBins() * band.averages() < FEW_VALUES,
                                LineFlag.SPECKLE))
                .toList();
    }

    private FoundLine noiseLine(Reading reading, Residuals fitted, List<Term> tones) {
        FoundLine line = reading.line();
        Expectation best = fitted.choice().fit().point();
        List<Term> narrowed = new ArrayList<>(best.terms());
        narrowed.removeAll(reading.terms());
        narrowed.add(Gaussian.term(line.power(), line.bin(), 0));
        boolean resolved = new BandNoise(band, range, tones).cost(narrowed) - best.cost() > WIDTH_NATS;
        double[] pattern = band.whitePattern(line.bin());
        double noise = 1 / Matrices.dot(pattern, pattern);
        double overlap = resolved ? Math.sqrt(overcount(line.power(), line.bin(), reading.widthBins(), noise)) : 1;
        // A Gaussian's area takes in the floor over one and a half times its width.
        double floorUnder = noise * (1 + 1.5 * line.fwhmBins());
        // The window, which the height refers to, is about a Gaussian of the same noise bandwidth.
        double peak = line.power()
                / Math.hypot(bandwidthBins, line.fwhmBins() / Widths.FWHM_PER_SIGMA * Math.sqrt(2 * Math.PI));
        return new FoundLine(
                line.bin(),
                overlap * line.binSigma(),
                resolved ? line.fwhmBins() : 0,
                line.power(),
                Math.hypot(overlap * line.powerSigma(), floorUnder * Math.sqrt(floorVariance)),
                peak,
                false,
                resolved ? line.peakBin() : OptionalDouble.empty(),
                line.flags());
    }

    /**
     * The likelihood takes segments as independent, but a narrow line carries over from one to the next. Returns the
     * degrees of freedom that it counts, over those that the unbroken frame has.
     */
    private double overcount(double power, double centre, double sigma, double noise) {
        double height = power / (noise * sigma * Math.sqrt(2 * Math.PI));
        double unbroken = 0;
        for (int step = -40; step <= 40; step++) {
            double ratio = height * Math.exp(-step * step / 50.0);
            unbroken += sigma / 5 * Math.pow(ratio / (1 + ratio), 2);
        }
        double counted = new BandNoise(band, range, List.of()).powerInformation(Gaussian.term(power, centre, sigma));
        return counted > unbroken ? counted / (unbroken + (counted - unbroken) / band.averages()) : 1;
    }

    /** A tone that presses against the end of the range stands for something beyond it. */
    private List<FoundLine> inRange(Tones tones) {
        List<FoundLine> lines = new ArrayList<>(lines(tones));
        lines.removeIf(line -> refine && !(range.holds(line.bin() - 0.01) && range.holds(line.bin() + 0.01)));
        return lines;
    }

    /**
     * Averages the two readings of a weak line whose width is hinted at but not shown. The tallest speckle of a band
     * passes for a tone, and a tone's errors would then be far too small.
     */
    private static FoundLine hedged(FoundLine tone, FoundLine wide, double widthNats) {
        double odds = Math.expm1(widthNats) / TONE_ODDS;
        double share = odds / (1 + odds);
        double binShift = wide.bin() - tone.bin();
        double toneVariance = tone.binSigma() * tone.binSigma();
        double wideVariance = wide.binSigma() * wide.binSigma();
        double powerShift = wide.power() - tone.power();
        return tone.at(
                        tone.bin() + share * binShift,
                        Math.sqrt((1 - share) * (toneVariance + share * binShift * binShift) + share * wideVariance))
                // The band's own error is mostly its flicker, which says nothing about the power in this frame.
                .withPower(
                        tone.power() + share * powerShift,
                        Math.hypot(tone.powerSigma(), Math.sqrt(share * (1 - share)) * powerShift));
    }

    private List<FoundLine> lines(Tones tones) {
        List<FoundLine> refined = tones.lines(floorVariance, bandwidthBins);
        if (refine) {
            return refined;
        }
        int count = refined.size();
        BinRange central = HarmonicRetrieval.centralBand(
                band, refined.get(0).bin(), refined.get(count - 1).bin(), count);
        double[] published = HarmonicRetrieval.positions(band, central, count);
        List<FoundLine> lines = new ArrayList<>(refined);
        for (int j = 0; j < published.length; j++) {
            FoundLine best = refined.get(j);
            // The method has no errors of its own. Its distance from an efficient estimate adds to that one's error.
            lines.set(j, best.at(published[j], Math.hypot(best.binSigma(), published[j] - best.bin())));
        }
        return lines;
    }
}
