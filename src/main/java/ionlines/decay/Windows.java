package ionlines.decay;

import ionlines.dsp.BandLimitedDecimator;
import ionlines.linalg.Matrices;
import ionlines.model.LineFlag;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One record cut into overlapping windows, of which only the middles count. Windows may be read in parallel. */
final class Windows {
    /** A record of fewer samples is one window. */
    static final int MIN_CUT_LENGTH = 256;

    private static final int WINDOW_BINS = 96;
    private static final int CORE_BINS = 56;
    /** A seam may move this far, to keep clear of lines that its two windows place a little differently. */
    private static final int SEAM_BINS = (WINDOW_BINS - CORE_BINS) / 2 - Window.MARGIN_BINS - 1;

    private static final int BACKGROUND_TERMS = 4;
    /** A noise level from one window is good to a tenth, and one that is too low would invent lines. */
    private static final double RESIDUAL_MARGIN = 1.2;

    /** The background takes half of the energy of a line with this half width. */
    private static final double BROAD_BINS = 2;

    /** Among more lines, one is at the window's edge, and the background is needed for those beyond. */
    private static final int FEW_SHAPES = 4;

    private static final int MIN_FREEDOM = 80;
    private static final int SHIFT_BINS = 5;
    /** Faster growth than this is no rounding of an undamped line. */
    private static final double MAX_GROWTH = 3;

    /**
     * The lines of a window, from its middle and a little beyond.
     *
     * @param leftPower what the fit leaves in each bin
     * @param unexplained true if there is no line, but noise so narrow that it may be one
     */
    record Reading(int firstBin, List<Peak> peaks, double[] leftPower, boolean unexplained, boolean crowded) {}

    private final BandLimitedDecimator record;
    private final NoiseLevel noise;
    private final Patterns patterns;
    private final WindowSearch search;
    private final boolean whole;
    private final int size;
    private final int maxShapes;
    private final double[][] background;
    private final Prices prices;

    Windows(BandLimitedDecimator record, boolean real, double searchedBins, double falseAlarms, boolean shortened) {
        this.record = record;
        noise = new NoiseLevel(record);
        patterns = new Patterns(record.length());
        whole = record.length() < MIN_CUT_LENGTH;
        size = whole ? record.length() : WINDOW_BINS;
        // A pole takes two bins' worth of numbers, and half of them must remain to measure the noise.
        maxShapes = (shortened ? Math.min(size, WINDOW_BINS) : size) / 4;
        background = Window.polynomials(whole ? 0 : BACKGROUND_TERMS, size);
        // Rice's formula for the peaks of noise, with room for the free decay and for the error of the noise level.
        double nats = Math.max(4, Math.log((searchedBins + 4) / falseAlarms));
        nats += 0.5 * Math.log(nats) + 1;
        prices = new Prices(nats * (1 + nats * noise.relativeVariance(real) / 2));
        search = new WindowSearch(new ResidualScan(record.length()), prices, maxShapes);
    }

    double thresholdNats() {
        return prices.lineNats();
    }

    /** Returns the middle bins of windows that together cover a range of positions. */
    int[] centres(double low, double high) {
        int count = whole ? 1 : (int) Math.max(1, Math.ceil((high - low) / CORE_BINS));
        return IntStream.range(0, count)
                .map(i -> (int) Math.round((low + high) / 2 + (i - (count - 1) / 2.0) * CORE_BINS))
                .toArray();
    }

    /** Returns the magnitude of the record's spectrum near a position. */
    double heightAt(double bin) {
        double[] pair = record.bins((int) Math.round(bin), 1);
        return Math.hypot(pair[0], pair[1]);
    }

    Window at(int centre) {
        int first = centre - size / 2;
        return new Window(patterns, first, record.bins(first, size), noise.at(centre), background);
    }

    /** Finds the lines of a window. Those that are {@code known} are in the window, but not in the record. */
    Reading read(Window first, List<Oscillation> known, boolean refine) {
        Window window = whole ? withNoiseUnderAllPoles(first) : first;
        if (search.isEmpty(window)) {
            return reading(WindowFit.fixed(window, List.of()), List.of());
        }
        List<Pole> diagonalized;
        WindowFit fit = WindowFit.fixed(window, List.of());
        while (true) {
            diagonalized = diagonalized(window.firstBin(), window.noisePower());
            List<Shape> start = steady(diagonalized, window);
            known.forEach(line -> start.add(line.shape()));
            WindowFit before = WindowFit.fixed(window, fit.shapes());
            // Lower noise lets diagonalization see more, but it cannot see a shape that has been found already.
            boolean keep = before.shapes().stream().anyMatch(shape -> !shape.isPole()) && before.leavesOnlyNoise();
            fit = search.search(window, keep ? before.shapes() : start);
            // Where strong lines are dense, their tails pass for noise. What their fit leaves is the better measure.
            double leftPower = leftPower(fit);
            if (!(leftPower < 0.6 * window.noisePower()) || fit.freedom() < Math.min(MIN_FREEDOM, size)) {
                break;
            }
            window = window.withNoise(leftPower);
        }
        if (fit.size() > 0) {
            fit = withLeanBackground(NoiseHump.allowedFor(fit, search, prices));
        }
        List<Peak> peaks = Peaks.of(fit, prices.lineNats());
        return reading(fit, refine ? peaks : unrefined(fit.window(), peaks, diagonalized));
    }

    private double leftPower(WindowFit fit) {
        return RESIDUAL_MARGIN * fit.misfit() * fit.window().noisePower() + noise.least();
    }

    /** Lines can fill a short record, so that no bin shows its noise. What all poles leave together does. */
    private Window withNoiseUnderAllPoles(Window window) {
        double leftPower =
                leftPower(WindowFit.fixed(window, steady(diagonalized(window.firstBin(), noise.least()), window)));
        // Poles that follow noise take up to nine tenths of it.
        return leftPower < 0.01 * window.noisePower() ? window.withNoise(10 * leftPower) : window;
    }

    private List<Pole> diagonalized(int firstBin, double noisePower) {
        return SignalDiagonalization.poles(record, firstBin, size, noisePower, maxShapes);
    }

    /** A pole of the signal does not grow, and does not depend on where the window lies. */
    private List<Shape> steady(List<Pole> poles, Window window) {
        List<Pole> shifted = whole ? poles : diagonalized(window.firstBin() + SHIFT_BINS, window.noisePower());
        List<Shape> shapes = new ArrayList<>();
        for (Pole pole : poles) {
            if (pole.decay() > -MAX_GROWTH
                    && pole.decay() < WindowModel.MAX_DECAY
                    && shifted.stream().anyMatch(other -> agree(pole, other))) {
                shapes.add(Shape.of(new Pole(pole.bin(), Math.max(0, pole.decay()))));
            }
        }
        return shapes;
    }

    private static boolean agree(Pole a, Pole b) {
        return Math.hypot(a.bin() - b.bin(), a.halfWidthBins() - b.halfWidthBins())
                < 0.3 + 0.3 * Math.abs(a.halfWidthBins());
    }

    /** Each background term costs the first moments of the record, where a broad line shows its shape. */
    private WindowFit withLeanBackground(WindowFit fit) {
        boolean broad = fit.shapes().stream().anyMatch(shape -> shape.halfWidthBins() > BROAD_BINS);
        for (int terms = 0; terms < background.length; terms++) {
            WindowFit lean = WindowFit.fixed(fit.window().withBackgroundTerms(terms), fit.shapes());
            double allowedNats = 2 + 1.5 * (background.length - terms) + fit.size();
            if (broad && fit.size() <= FEW_SHAPES) {
                lean = search.reshaped(WindowFit.rough(lean.window(), lean.shapes(), Double.POSITIVE_INFINITY));
            }
            if (prices.score(lean) < prices.score(fit) + allowedNats) {
                return WindowFit.refined(lean.window(), lean.shapes());
            }
        }
        return WindowFit.refined(fit.window(), fit.shapes());
    }

    private Reading reading(WindowFit fit, List<Peak> peaks) {
        int first = fit.window().firstBin();
        double[] leftPower = fit.residualPower();
        Matrices.scale(leftPower, fit.window().noisePower());
        Window window = fit.window();
        boolean unexplained = IntStream.range(window.margin(), size - window.margin())
                        .anyMatch(index -> NoiseHump.isSharpAt(window, index))
                && peaks.stream().noneMatch(peak -> window.counts(peak.line().shape()));
        return new Reading(first, peaks, leftPower, unexplained, fit.size() >= maxShapes);
    }

    /** Gives each significant line the nearest pole of diagonalization. Its distance adds to the errors. */
    private static List<Peak> unrefined(Window window, List<Peak> refined, List<Pole> diagonalized) {
        Map<Pole, Peak> matches = new LinkedHashMap<>();
        for (Peak peak : refined) {
            Shape shape = peak.line().shape();
            diagonalized.stream()
                    .filter(pole -> Math.abs(pole.bin() - shape.middleBin()) < 1 + shape.halfWidthBins()
                            && Math.abs(pole.decay()) < WindowModel.MAX_DECAY)
                    .min(Comparator.comparingDouble(pole ->
                            Math.hypot(pole.bin() - shape.middleBin(), pole.halfWidthBins() - shape.halfWidthBins())))
                    .ifPresent(pole -> matches.putIfAbsent(pole, peak));
        }
        WindowFit fit =
                WindowFit.fixed(window, matches.keySet().stream().map(Shape::of).toList());
        List<Peak> peaks = new ArrayList<>();
        for (Peak peak : matches.values()) {
            DampedLine best = peak.line();
            DampedLine own = fit.line(peaks.size(), 1);
            peaks.add(peak.with(new DampedLine(
                    own.bin(),
                    Math.hypot(best.binSigma(), own.bin() - best.bin()),
                    own.decay(),
                    Math.hypot(best.decaySigma(), own.decay() - best.decay()),
                    own.amplitude(),
                    Math.hypot(best.amplitudeSigma(), own.amplitude() - best.amplitude()),
                    own.phaseRad(),
                    Math.hypot(best.phaseSigmaRad(), Math.IEEEremainder(own.phaseRad() - best.phaseRad(), 2 * Math.PI)),
                    own.power(),
                    Math.hypot(best.powerSigma(), own.power() - best.power()),
                    own.snr(),
                    DampedLine.Course.STEADY,
                    best.shape().isPole() ? best.flags() : Set.of(LineFlag.MISFIT))));
        }
        return peaks;
    }

    /** Returns the position between two neighbouring windows that is farthest from the lines of both. */
    static double seam(Reading left, Reading right) {
        double middle = (left.firstBin() + right.firstBin() + WINDOW_BINS) / 2.0;
        double[] lines = Stream.concat(left.peaks().stream(), right.peaks().stream())
                .mapToDouble(peak -> peak.line().middleBin())
                .toArray();
        double best = middle;
        double widest = -1;
        for (double at = middle - SEAM_BINS; at <= middle + SEAM_BINS; at += 0.5) {
            double gap = WINDOW_BINS;
            for (double line : lines) {
                gap = Math.min(gap, Math.abs(line - at));
            }
            best = gap > widest ? at : best;
            widest = Math.max(widest, gap);
        }
        return best;
    }
}
