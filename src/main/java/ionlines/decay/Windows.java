package ionlines.decay;

import ionlines.decay.Shape.Feature;
import ionlines.linalg.Matrices;
import ionlines.model.LineFlag;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One record cut into overlapping windows, of which only the middles count. Windows may be read in parallel. */
final class Windows {
    private static final int CORE_BINS = 56;
    /** A seam may move this far, to keep clear of lines that its two windows place a little differently. */
    private static final int SEAM_BINS = (Bins.WINDOW_BINS - CORE_BINS) / 2 - Window.MARGIN_BINS - 1;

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
     * @param unexplained true if there is no line, but a burst, or noise so narrow that it may be a line
     * @param promiseNats about what the best line would gain, if the window has yet to be read; else zero
     * @param undampable the window and its shapes, if the decay of some is in doubt
     */
    record Reading(
            int firstBin,
            List<Peak> peaks,
            double[] leftPower,
            boolean unexplained,
            boolean crowded,
            double promiseNats,
            long products,
            @Nullable Undampable undampable) {}

    /** Shapes without the decays that are not significant, and what that may cost. */
    record Undampable(Window window, List<Shape> shapes, double mostCost) {}

    private final Bins bins;
    private final NoiseLevel noise;
    private final ResidualScan scan;
    private final WindowSearch search;
    private final boolean whole;
    private final int maxShapes;
    private final Prices prices;

    Windows(Bins bins, Plan plan, boolean shortened) {
        this.bins = bins;
        noise = bins.noise();
        whole = bins.length() < Bins.MIN_CUT_LENGTH;
        // A pole takes two bins' worth of numbers, and half of them must remain to measure the noise.
        maxShapes = (whole && !shortened ? bins.length() : Math.min(bins.length(), Bins.WINDOW_BINS)) / 4;
        // Rice's formula for the peaks of noise, with room for the free decay and for the error of the noise level.
        double nats = Math.max(4, Math.log((plan.span() * bins.length() + 4) / plan.falseAlarms()));
        nats += 0.5 * Math.log(nats) + 1;
        prices = new Prices(nats * (1 + nats * noise.relativeVariance(bins.isReal()) / 2), 0);
        scan = new ResidualScan(bins.length());
        search = new WindowSearch(scan, prices, maxShapes);
    }

    Prices prices() {
        return prices;
    }

    ResidualScan poleScan() {
        return scan;
    }

    /** Returns the middle bins of windows that together cover a range of positions. */
    int[] centres(double low, double high) {
        int count = whole ? 1 : (int) Math.max(1, Math.ceil((high - low) / CORE_BINS));
        return IntStream.range(0, count)
                .map(i -> (int) Math.round((low + high) / 2 + (i - (count - 1) / 2.0) * CORE_BINS))
                .toArray();
    }

    private Window at(int centre) {
        Window window = bins.window(Reach.of(centre), List.of(), new Work(bins.length()));
        return whole ? withNoiseUnderAllPoles(window) : window;
    }

    /** Tells whether the record is one window, and poles fill it so that they have passed for its noise. */
    boolean isFilledByPoles() {
        return whole && at(0).noisePower() < noise.at(0);
    }

    /** Returns a window as one without lines, and says whether it is worth reading. */
    Reading glance(int centre) {
        Window window = at(centre);
        double promiseNats = search.promiseNats(window);
        boolean burst = promiseNats > 0 && Burst.of(window) == Burst.LATER;
        double[] power = leftPowers(WindowFit.fixed(window, List.of()));
        return new Reading(window.firstBin(), List.of(), power, burst, false, burst ? 0 : promiseNats, 0, null);
    }

    Reading read(int centre, boolean refine) {
        Window window = at(centre);
        WindowFit fit = fit(window, first -> bins.values(first, window.binCount()));
        if (fit.size() > 0) {
            fit = withLeanBackground(fit);
        }
        List<Peak> peaks = Peaks.of(fit, prices);
        if (!refine) {
            peaks = unrefined(
                    fit.window(), peaks, diagonalized(window, fit.window().noisePower()));
        }
        return reading(fit, peaks, undampable(fit));
    }

    /** Returns the best account of a window by poles. {@code binsFrom} gives its bins if it began elsewhere. */
    WindowFit fit(Window first, IntFunction<double[]> binsFrom) {
        Window window = first;
        WindowFit fit = WindowFit.fixed(window, List.of());
        while (true) {
            WindowFit before = WindowFit.fixed(window, fit.shapes());
            // Lower noise lets diagonalization see more, but it cannot see a shape that has been found already.
            boolean keep = before.shapes().stream().anyMatch(shape -> !shape.isPole()) && before.leavesOnlyNoise();
            fit = search.search(window, keep ? before.shapes() : steadyPoles(window, window.noisePower(), binsFrom));
            // Where strong lines are dense, their tails pass for noise. What their fit leaves is the better measure.
            double leftPower = leftPower(fit);
            if (!(leftPower < 0.6 * window.noisePower()) || fit.freedom() < Math.min(MIN_FREEDOM, window.binCount())) {
                return fit.size() > 0 ? NoiseHump.allowedFor(fit, search::search, prices, NoiseHump.CHOICE_SHARE) : fit;
            }
            window = window.withNoise(leftPower);
        }
    }

    private static @Nullable Undampable undampable(WindowFit fit) {
        List<Shape> shapes = new ArrayList<>(fit.shapes());
        double mostCost = fit.cost();
        for (int j = 0; j < shapes.size(); j++) {
            if (!shapes.get(j).has(Feature.DEPHASING) && fit.worth(j, Feature.DECAY) < Prices.DECAY_NATS) {
                shapes.set(j, shapes.get(j).without(Feature.DECAY));
                mostCost += Prices.DECAY_NATS;
            }
        }
        return mostCost > fit.cost() ? new Undampable(fit.window(), shapes, mostCost) : null;
    }

    /** Returns the window without the decays that are not significant, since each makes an amplitude less sure. */
    Reading undamped(Reading reading) {
        Undampable undampable = reading.undampable();
        if (undampable == null) {
            return reading;
        }
        WindowFit fit = WindowFit.refined(undampable.window(), undampable.shapes());
        return fit.cost() < undampable.mostCost() ? reading(fit, Peaks.of(fit, prices), null) : reading;
    }

    private double leftPower(WindowFit fit) {
        return RESIDUAL_MARGIN * fit.misfit() * fit.window().noisePower() + noise.least();
    }

    /** Lines can fill a short record, so that no bin shows its noise. What all poles leave together does. */
    private Window withNoiseUnderAllPoles(Window window) {
        double leftPower =
                leftPower(WindowFit.fixed(window, steadyPoles(window, noise.least(), first -> window.bins())));
        // Poles that follow noise take up to nine tenths of it.
        return leftPower < 0.01 * window.noisePower() ? window.withNoise(10 * leftPower) : window;
    }

    private List<Pole> diagonalized(Window window, double noisePower) {
        return SignalDiagonalization.poles(window.bins(), window.firstBin(), noisePower, maxShapes);
    }

    /** A pole of the signal does not grow, and does not depend on where the window lies. */
    private List<Shape> steadyPoles(Window window, double noisePower, IntFunction<double[]> binsFrom) {
        List<Pole> poles = diagonalized(window, noisePower);
        int first = window.firstBin() + SHIFT_BINS;
        List<Pole> shifted = window.isWhole()
                ? poles
                : SignalDiagonalization.poles(binsFrom.apply(first), first, noisePower, maxShapes);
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
        for (int terms = 0; terms < fit.window().backgroundTerms(); terms++) {
            WindowFit lean = WindowFit.fixed(fit.window().withBackgroundTerms(terms), fit.shapes());
            double allowedNats = 2 + 1.5 * (fit.window().backgroundTerms() - terms) + fit.size();
            if (broad && fit.size() <= FEW_SHAPES) {
                lean = search.reshaped(WindowFit.rough(lean.window(), lean.shapes(), Double.POSITIVE_INFINITY));
            }
            if (prices.score(lean) < prices.score(fit) + allowedNats) {
                return WindowFit.refined(lean.window(), lean.shapes());
            }
        }
        return WindowFit.refined(fit.window(), fit.shapes());
    }

    private static double[] leftPowers(WindowFit fit) {
        double[] power = fit.residualPower();
        Matrices.scale(power, fit.window().noisePower());
        return power;
    }

    private Reading reading(WindowFit fit, List<Peak> peaks, @Nullable Undampable undampable) {
        Window window = fit.window();
        boolean unexplained = IntStream.range(window.margin(), window.binCount() - window.margin())
                        .anyMatch(index -> NoiseHump.isSharpAt(window, index))
                && peaks.stream().noneMatch(peak -> window.counts(peak.line().shape()));
        return new Reading(
                window.firstBin(),
                peaks,
                leftPowers(fit),
                unexplained,
                fit.size() >= maxShapes,
                0,
                window.work().products(),
                undampable);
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
        double middle = (left.firstBin() + right.firstBin() + Bins.WINDOW_BINS) / 2.0;
        double[] lines = Stream.concat(left.peaks().stream(), right.peaks().stream())
                .mapToDouble(peak -> peak.line().middleBin())
                .toArray();
        double best = middle;
        double widest = -1;
        for (double at = middle - SEAM_BINS; at <= middle + SEAM_BINS; at += 0.5) {
            double gap = Bins.WINDOW_BINS;
            for (double line : lines) {
                gap = Math.min(gap, Math.abs(line - at));
            }
            best = gap > widest ? at : best;
            widest = Math.max(widest, gap);
        }
        return best;
    }
}
