package ionlines.stack;

import ionlines.dsp.Widths;
import ionlines.fit.Gaussian;
import ionlines.fit.Term;
import ionlines.linalg.Matrices;
import ionlines.retrieval.BinRange;
import ionlines.retrieval.LineSearch;
import ionlines.retrieval.PeriodogramLines;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finds the lines of a stack. The plain sum over time gives the floor and the long-lived lines, with their shapes. It
 * dilutes a short-lived line, so those are looked for in the early slices, and taken out of the sum for a second look.
 */
final class StackSearch {
    /** The scan leaves each bin's steady level free, and so sees as little as half of a line's gain. */
    private static final double CANDIDATE_SHARE = 0.5;
    /** A line that is in may lose a little in later fits, and one from the sum has not paid for a free rate. */
    private static final double KEPT_SHARE = 0.9;
    /** Bounds the work: so many scans, each of which may add so many lines. */
    private static final int SCANS = 3;

    private static final int MAX_CANDIDATES = 200;
    /** A line whose power is known to this share needs no test. */
    private static final double SURE_SHARE = 0.03;
    /** A bin that was hidden in more of the injections than this gives no line. */
    private static final double MAX_HIDDEN_SHARE = 0.5;

    private final StackedSpectra data;
    private final StackSettings settings;
    private final StackLines finder = new StackLines();
    private final LineSearch search;
    private final double maxSigmaBins;
    private final double thresholdNats;
    private PeriodogramLines inSum;
    private StackModel model;
    private final List<DecayModel.Fit> fits;

    StackSearch(StackedSpectra data, StackSettings settings) {
        this.data = data;
        this.settings = settings;
        // The sum and the early slices share the false alarms. A free rate triples the chances of a bin's noise.
        search = settings.search(data.grid, settings.falseAlarms() / 2, hiddenBins(data));
        thresholdNats = Math.max(4, Math.log(3 * 0.68 * data.grid.bins() / search.falseAlarms()));
        maxSigmaBins = search.resonanceBins() / Widths.FWHM_PER_SIGMA;
        inSum = findInSum(data.meanSpectrum());
        model = modelWith(List.of());
        for (int scan = 0; scan < SCANS; scan++) {
            boolean added = addEarlyLines();
            List<DecayingLine> early = model.lines().stream()
                    .filter(line -> line.inSum().isEmpty() || (line.shape().isGaussian() && model.isEarly(line)))
                    .map(line -> new DecayingLine(line.shape(), line.ratePerS(), Optional.empty()))
                    .toList();
            if (!added && (scan > 0 || early.isEmpty())) {
                break;
            }
            inSum = findInSum(meanWithout(early));
            model = modelWith(early);
        }
        // A line may have been split into more than one group holds.
        for (int pass = 0, before = -1; pass < SCANS && model.lines().size() != before; pass++) {
            before = model.lines().size();
            model.refit().forEach(group -> dropNeedless(plainShapes(group)));
        }
        fits = model.refit().stream().map(this::weighted).toList();
    }

    private static List<BinRange> hiddenBins(StackedSpectra data) {
        List<BinRange> ranges = new ArrayList<>();
        for (int from = 0, k = 0; k <= data.grid.bins(); k++) {
            if (k == data.grid.bins() || data.hiddenShare[k] <= MAX_HIDDEN_SHARE) {
                if (k > from) {
                    ranges.add(new BinRange(from, k));
                }
                from = k + 1;
            }
        }
        return ranges;
    }

    List<DecayModel.Fit> fits() {
        return fits;
    }

    PeriodogramLines inSum() {
        return inSum;
    }

    StackModel model() {
        return model;
    }

    /** Tells whether a line that only the early slices show is as wide as a hump of the floor. */
    boolean isFloor(DecayingLine line) {
        return line.inSum().isEmpty() && line.shape().widthBins() > maxSigmaBins;
    }

    boolean isHidden(DecayingLine line) {
        return data.hiddenShareAt(line.shape().centre()) > MAX_HIDDEN_SHARE;
    }

    private PeriodogramLines findInSum(double[] mean) {
        return finder.find(Stack.positive(mean), data.totalSegments(), search, settings.floors(data.grid));
    }

    /** Returns the mean spectrum without some lines. Where they are strong, so is their noise, which then counts less. */
    private double[] meanWithout(List<DecayingLine> early) {
        double[][] expected = model.expected();
        double[][] rest = Matrices.copy(expected);
        early.forEach(line -> model.add(line, -1, search.usable(), rest));
        double[] mean = new double[data.grid.bins()];
        for (int k = 0; k < mean.length; k++) {
            double steady = 0;
            double residual = 0;
            double weights = 0;
            for (int t = 0; t < rest.length; t++) {
                double weight = data.segments[t] * Math.pow(rest[t][k] / expected[t][k], 2);
                steady += data.segments[t] * rest[t][k];
                residual += weight * (data.power[t][k] - expected[t][k]);
                weights += weight;
            }
            mean[k] = steady / data.totalSegments() + residual / weights;
        }
        return mean;
    }

    private StackModel modelWith(List<DecayingLine> early) {
        Stream<DecayingLine> lasting = inSum.readings().stream()
                .map(reading -> new DecayingLine(Term.whole(reading.terms()), 0, Optional.of(reading.line())));
        StackModel made = new StackModel(
                data,
                finder,
                inSum.floor(),
                2 * maxSigmaBins,
                Stream.concat(lasting, early.stream()).toList());
        made.refit();
        made.refit();
        return made;
    }

    private boolean addEarlyLines() {
        boolean added = false;
        List<EarlyScan.Candidate> candidates =
                EarlyScan.candidates(data, model.expected(), maxSigmaBins, CANDIDATE_SHARE * thresholdNats);
        for (EarlyScan.Candidate candidate : candidates.subList(0, Math.min(MAX_CANDIDATES, candidates.size()))) {
            DecayingLine line = new DecayingLine(
                    Gaussian.term(candidate.power(), candidate.bin(), candidate.sigmaBins()),
                    candidate.ratePerS(),
                    Optional.empty());
            List<DecayingLine> old = model.neighbours(line);
            List<DecayingLine> all =
                    Stream.concat(old.stream(), Stream.of(line)).toList();
            DecayModel.Fit with = model.fit(old, all, all);
            // One that lasts would only be patching the shape of its neighbour.
            if (with.lines().get(old.size()).ratePerS() * data.durationS() > 1
                    && gainNats(with, model.fit(old, old, all)) > thresholdNats) {
                model.replace(old, with.lines());
                added = true;
            }
        }
        return added;
    }

    /** Returns what the last line of a fit gains. Beside others it must do so even if they may move and widen with time. */
    private double gainNats(DecayModel.Fit with, DecayModel.Fit without) {
        double gain = without.cost() - with.cost();
        return without.lines().isEmpty() || gain <= 0
                ? gain
                : sharedNats(with, without)
                        * Math.min(1, 1 + (with.allChangesNats() - without.allChangesNats()) / gain);
    }

    /**
     * Returns what one fit gains over another, as far as the groups agree on it. Noise gives a gain G the variance 2G. A
     * few ions, or a changing intensity, give it more, and then a bump on a line is chance, however high over the noise.
     */
    private double sharedNats(DecayModel.Fit with, DecayModel.Fit without) {
        double gain = without.cost() - with.cost();
        double[] gains = without.groupCosts().clone();
        Matrices.addScaled(gains, -1, with.groupCosts());
        double variance = data.scatter(group -> gains[group], Matrices.sum(gains, 0, gains.length));
        return gain > 0 ? gain * Math.min(1, 2 * gain / variance) : gain;
    }

    /** The search of the sum takes the chance of few ions for a shape. Such a line becomes a Gaussian if that does as well. */
    private DecayModel.Fit plainShapes(DecayModel.Fit group) {
        DecayModel.Fit fit = group;
        for (int i = 0; i < group.lines().size(); i++) {
            DecayingLine line = fit.lines().get(i);
            Term shape = line.shape();
            if (group.hasFewIons(i) && shape.shape() != Gaussian.SHAPE) {
                List<DecayingLine> trial = new ArrayList<>(fit.lines());
                Term bell = Gaussian.term(shape.power(), shape.centre(), shape.widthBins());
                trial.set(i, new DecayingLine(bell, line.ratePerS(), line.inSum()));
                DecayModel.Fit plain = model.fit(fit.lines(), trial, fit.lines());
                if (nats(fit, plain, true) < KEPT_SHARE * thresholdNats) {
                    model.replace(fit.lines(), plain.lines());
                    fit = plain;
                }
            }
        }
        return fit;
    }

    /** Returns what a group gains over a simpler fit of the same bins. */
    private double nats(DecayModel.Fit group, DecayModel.Fit simpler, boolean weighted) {
        List<DecayingLine> lines = group.lines();
        IntToDoubleFunction weights = weighted ? model.weights(simpler, lines) : bin -> 1;
        return sharedNats(
                model.fit(lines, lines, lines, weights),
                weighted ? model.fit(lines, simpler.lines(), lines, weights) : simpler);
    }

    /** Drops the weakest line of a group, for as long as the rest do nearly as well without it. */
    private void dropNeedless(DecayModel.Fit group) {
        DecayModel.Fit fit = group;
        while (!fit.lines().isEmpty()) {
            int weakest = 0;
            for (int i = 1; i < fit.lines().size(); i++) {
                weakest = fit.sigma(i, Term.LOG_POWER) > fit.sigma(weakest, Term.LOG_POWER) ? i : weakest;
            }
            if (fit.sigma(weakest, Term.LOG_POWER) < SURE_SHARE) {
                return;
            }
            List<DecayingLine> others = new ArrayList<>(fit.lines());
            // The chance of the neighbours' ions lasts, and cannot pass for a line that fades.
            boolean lasts = !model.isEarly(others.remove(weakest));
            DecayModel.Fit without = model.fit(fit.lines(), others, fit.lines());
            double gain = others.isEmpty()
                    ? without.cost()
                            - model.fit(fit.lines(), fit.lines(), fit.lines()).cost()
                    : nats(
                            fit,
                            without,
                            lasts && IntStream.range(0, others.size()).anyMatch(without::hasFewIons));
            if (gain > KEPT_SHARE * thresholdNats) {
                return;
            }
            model.replace(fit.lines(), without.lines());
            fit = without;
        }
    }

    private DecayModel.Fit weighted(DecayModel.Fit group) {
        List<DecayingLine> lines = group.lines();
        DecayModel.Fit better = model.fit(lines, lines, lines, model.weights(group, lines));
        model.replace(lines, better.lines());
        return better;
    }
}
