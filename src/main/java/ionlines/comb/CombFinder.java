package ionlines.comb;

import ionlines.dsp.Fft;
import ionlines.linalg.Arguments;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * CHIMERA (Greenwood et al., Rev. Sci. Instrum. 82, 2011): the frequencies of bunches in an electrostatic trap, from the
 * pulses that they give at its pickups. Frequencies are in cycles per sample.
 *
 * <p>Combining pickups and the FFT discriminator suppress harmonics and fractional harmonics, but leave some percent.
 * So each bunch that is found is taken out of the signals, strongest first, and its ghosts go with it.
 */
public final class CombFinder {
    /** A bunch must make at least this many turns in the record. */
    public static final int MIN_TURNS = 10;
    /** A period must have at least 1 / this many samples. */
    public static final double MAX_FREQUENCY = 1 / 16.0;

    static final int SCAN_HARMONICS = 40;
    private static final int MAX_ROUNDS = 6;
    private static final int REFITS = 3;
    private static final int MAX_PEAKS = 1000;
    private static final int MAX_CANDIDATES = 400;
    private static final int MAX_LINES = 200;
    /** One round takes only peaks this close to its strongest; ghosts of those are gone by the next. */
    private static final double ROUND_SHARE = 0.15;
    /** The mean power over the noise that the discriminator asks for at the low harmonics. */
    private static final double DISCRIMINATOR = 2;

    /** A range of frequencies. */
    public record Range(double low, double high) {
        public Range {
            if (!(low >= 0 && high >= low && high <= 0.5)) {
                throw new IllegalArgumentException("a range must have 0 <= low <= high <= 0.5 cycles per sample");
            }
        }
    }

    /** The combined spectrum before any bunch is taken out, from {@code first} in steps of {@code step}. */
    public record Scan(double first, double step, float[] values) {}

    /** Lines by rising frequency, whether there were more than can be taken, and the set-up if it was found. */
    public record Result(List<CombLine> lines, Scan scan, boolean crowded, Optional<Calibration> calibration) {
        public Result(List<CombLine> lines, Scan scan, boolean crowded) {
            this(lines, scan, crowded, Optional.empty());
        }
    }

    /** The shared part of its height lay on the harmonics of much stronger ones when it was found. */
    private record Bunch(PeakShape peak, double amplitude, double sharedShare, List<PulseTrain> trains)
            implements Ghosts.Source {
        @Override
        public double frequency() {
            return peak.frequency();
        }
    }

    private record Candidate(double frequency, double height, double sharedShare, double rank) {}

    private final Comb comb;
    private final List<Range> ranges;
    private final double falseAlarms;
    private final boolean discriminate;

    /** The ranges are disjoint and rising. */
    public CombFinder(Comb comb, List<Range> ranges, double falseAlarms, boolean discriminate) {
        if (ranges.isEmpty()
                || IntStream.range(1, ranges.size())
                        .anyMatch(i -> ranges.get(i).low() < ranges.get(i - 1).high())) {
            throw new IllegalArgumentException("ranges must be one or more, disjoint and rising");
        }
        if (!(falseAlarms > 0)) {
            throw new IllegalArgumentException("falseAlarms must be positive");
        }
        this.comb = comb;
        this.ranges = ranges;
        this.falseAlarms = falseAlarms;
        this.discriminate = discriminate;
    }

    /** Takes one signal per pickup, all of one length, with the bunches' birth at the first sample. */
    public Result find(double[][] signals) {
        if (signals.length != comb.offsets().size()
                || Arrays.stream(signals).anyMatch(signal -> signal.length != signals[0].length)) {
            throw new IllegalArgumentException("signals must be one for each offset, and of one length");
        }
        for (int pickup = 0; pickup < signals.length; pickup++) {
            Arguments.requireFinite("signals[" + pickup + "]", signals[pickup]);
        }
        return comb.known() == Comb.Known.ALL
                ? search(signals, true)
                : new CalibratedSearch(this, comb, signals).find();
    }

    CombFinder with(Comb other) {
        return new CombFinder(other, ranges, falseAlarms, discriminate);
    }

    /** Takes the signals of ideal pickups. */
    Result search(double[][] signals, boolean openPolarity) {
        Pickups pickups = new Pickups(signals, comb, openPolarity);
        Fft fft = new Fft(HarmonicSum.transformLength(pickups.length(), comb));
        double trials =
                ranges.stream().mapToDouble(range -> range.high() - range.low()).sum() / step(pickups) + 1;
        double thresholdSigmas = Math.sqrt(2 * Math.max(4, Math.log(trials / falseAlarms)));
        List<Bunch> bunches = new ArrayList<>();
        List<HarmonicSum> sums = pickups.transforms(SCAN_HARMONICS, fft);
        Scan first = scan(pickups, sums);
        Scan scan = first;
        List<CombLine> lines = List.of();
        boolean crowded = false;
        for (int round = 1;
                takeStrongest(pickups, candidates(scan, sums, bunches), thresholdSigmas, bunches);
                round++) {
            crowded |= bunches.size() >= MAX_LINES;
            // The better the fits, the less they leave, and the weaker the bunches that the next round can see.
            lines = refit(pickups, bunches, thresholdSigmas);
            if (round == MAX_ROUNDS) {
                break;
            }
            sums = pickups.transforms(SCAN_HARMONICS, fft);
            scan = scan(pickups, sums);
        }
        return new Result(lines, first, crowded);
    }

    /** Measures each bunch again with the others out of its way. What the ghosts of several had made up then fades. */
    private List<CombLine> refit(Pickups pickups, List<Bunch> bunches, double thresholdSigmas) {
        List<CombLine> lines = new ArrayList<>();
        for (int pass = 0; pass < REFITS; pass++) {
            lines.clear();
            List<Bunch> kept = new ArrayList<>();
            for (Bunch bunch : bunches) {
                remeasure(pickups, bunch, thresholdSigmas, kept).ifPresent(lines::add);
            }
            boolean settled = IntStream.range(0, bunches.size())
                    .allMatch(i -> kept.size() == bunches.size()
                            && Math.abs(kept.get(i).amplitude() / bunches.get(i).amplitude() - 1) < 0.2);
            bunches.clear();
            bunches.addAll(kept);
            if (settled) {
                break;
            }
        }
        lines.sort(Comparator.comparingDouble(CombLine::frequency));
        return lines;
    }

    /** The scan's highest harmonic moves half a turn over the record per step. */
    private static double step(Pickups pickups) {
        return 0.5 / SCAN_HARMONICS / pickups.length();
    }

    Scan scan(Pickups pickups, List<HarmonicSum> sums) {
        double first = ranges.get(0).low();
        double step = step(pickups);
        float[] values = new float[(int) ((ranges.get(ranges.size() - 1).high() - first) / step) + 2];
        double[] each = new double[sums.size()];
        // The discriminator changes slowly: once in this many steps is a quarter of its resolution.
        int stride = SCAN_HARMONICS / 4;
        for (Range range : ranges) {
            int end = (int) ((range.high() - first) / step) + 1;
            for (int from = (int) ((range.low() - first) / step); from < end; from += stride) {
                if (discriminate && !passes(sums, first + (from + stride / 2.0) * step)) {
                    continue;
                }
                for (int i = from; i < Math.min(end, from + stride); i++) {
                    for (int c = 0; c < each.length; c++) {
                        each[c] = c > 0 && each[c - 1] <= 0 ? 0 : sums.get(c).at(first + i * step);
                    }
                    values[i] = (float) Comb.combined(each);
                }
            }
        }
        return new Scan(first, step, values);
    }

    private static boolean passes(List<HarmonicSum> sums, double frequency) {
        double ratio = 0;
        for (HarmonicSum sum : sums) {
            ratio += sum.lowHarmonicsRatio(frequency);
        }
        return ratio > DISCRIMINATOR * sums.size();
    }

    /** Returns the peaks of a scan, the most significant first. */
    private static List<Candidate> candidates(Scan scan, List<HarmonicSum> sums, List<Bunch> bunches) {
        float[] values = scan.values();
        IntToDoubleFunction frequency = i -> scan.first() + i * scan.step();
        return IntStream.range(1, values.length - 1)
                .filter(i -> values[i] > values[i - 1] && values[i] >= values[i + 1])
                .boxed()
                .sorted(Comparator.comparingDouble(i -> -values[i] * Math.sqrt(frequency.applyAsDouble(i))))
                .limit(MAX_PEAKS)
                .map(i -> {
                    double at = frequency.applyAsDouble(i);
                    double shared = Ghosts.sharedBy(bunches, sums, at, values[i]);
                    // By significance, not height: every tooth of a subharmonic can hit a pulse, but it has fewer
                    // teeth.
                    return new Candidate(
                            at, values[i], shared, Ghosts.ownHeight(bunches, values[i], shared) * Math.sqrt(at));
                })
                .sorted(Comparator.comparingDouble(Candidate::rank).reversed())
                .limit(MAX_CANDIDATES)
                .toList();
    }

    /** Returns whether any bunch was found. */
    private boolean takeStrongest(
            Pickups pickups, List<Candidate> candidates, double thresholdSigmas, List<Bunch> bunches) {
        int before = bunches.size();
        double least = 0;
        for (Candidate candidate : candidates) {
            least = bunches.size() > before ? least : ROUND_SHARE * candidate.rank();
            if (candidate.rank() < least) {
                break;
            }
            double frequency = candidate.frequency();
            DirectSum.Value value = pickups.combined(frequency);
            double left = value.mean();
            if (bunches.size() < MAX_LINES
                    && left > 0.6 * candidate.height()
                    && Ghosts.ownHeight(bunches, left, candidate.sharedShare()) > thresholdSigmas * value.sigma()) {
                PeakShape.of(pickups, frequency, step(pickups))
                        .filter(peak -> bunches.stream().noneMatch(bunch -> isRemainder(peak, left, bunch)))
                        .ifPresent(peak -> bunches.add(new Bunch(
                                peak,
                                left,
                                candidate.sharedShare(),
                                pickups.remove(peak.frequency(), pulseWidth(pickups, peak)))));
            }
        }
        return bunches.size() > before;
    }

    /** A fit leaves some tenth of a real pulse behind, which shows on the flanks of its peak. */
    private static boolean isRemainder(PeakShape peak, double amplitude, Bunch bunch) {
        double widths = Math.abs(peak.frequency() - bunch.peak().frequency())
                / bunch.peak().fwhm();
        return widths < 0.7 || (widths < 4 && amplitude < Ghosts.MOST_SHARE * bunch.amplitude());
    }

    /** Eq. 25, solved for the pulses' width in samples. */
    private double pulseWidth(Pickups pickups, PeakShape peak) {
        return peak.fwhm() / peak.frequency() * pickups.length() * (1 + comb.start()) / 2;
    }

    private Optional<CombLine> remeasure(Pickups pickups, Bunch bunch, double thresholdSigmas, List<Bunch> kept) {
        double sigma = pickups.combined(bunch.frequency()).sigma() + 1e-9 * bunch.amplitude();
        double power = pickups.restore(bunch.trains());
        PeakShape peak = PeakShape.of(
                        pickups, bunch.peak().frequency(), bunch.peak().fwhm() / 4)
                .orElse(bunch.peak());
        double amplitude = pickups.combined(peak.frequency()).mean();
        if (amplitude < 0.5 * bunch.amplitude()
                || Ghosts.ownHeight(kept, amplitude, bunch.sharedShare()) < 0.8 * thresholdSigmas * sigma
                || kept.stream().anyMatch(other -> isRemainder(peak, amplitude, other))) {
            return Optional.empty();
        }
        double width = pulseWidth(pickups, peak);
        PulseArea area = pickups.area(peak.frequency(), width);
        kept.add(new Bunch(peak, amplitude, bunch.sharedShare(), pickups.remove(peak.frequency(), width)));
        return Optional.of(new CombLine(
                peak.frequency(),
                sigma / peak.steepness() / Math.sqrt(2),
                peak.fwhm(),
                amplitude,
                sigma,
                power,
                area.value(),
                area.sigma()));
    }
}
