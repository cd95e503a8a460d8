package ionlines.stack;

import ionlines.analysis.Spurs;
import ionlines.dsp.Widths;
import ionlines.fit.Term;
import ionlines.linalg.Matrices;
import ionlines.model.Band;
import ionlines.model.Corrections;
import ionlines.model.Flag;
import ionlines.model.Line;
import ionlines.model.LineFlag;
import ionlines.model.LineList;
import ionlines.model.Spectrum;
import ionlines.retrieval.FoundLine;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.IntStream;

/** The lines of a stack in hertz and seconds, and what is needed to draw them. */
public final class StackAnalysis {
    /** Of three tests on each line, chance fails one in a thousand lines; the groups' scatter is itself unsure. */
    private static final double MISFIT_NATS = 10;
    /** A line that lay under a spur or an excluded range in more of the injections has lost that share of its power. */
    private static final double MAX_HIDDEN_SHARE = 0.03;
    /** What one or two injections bring could as well be an injection that was moved to the wrong place. */
    private static final double LEAST_IONS = 2.5;
    /** A rate needs three points, so that it can be tested. */
    private static final int MIN_SLICES = 3;
    /** A rate that is fewer errors above zero gives no half-life, whose error would have no upper end. */
    private static final double HALF_LIFE_SIGMAS = 3;

    /** One slice's spectrum, from and to a time since the injection. */
    public record Slice(double startS, double endS, Spectrum spectrum) {}

    /** A line's power in each slice, its errors from the noise, and what the fit gives. */
    public record Course(double[] timesS, double[] powers, double[] sigmas, double[] fitted) {}

    private record Found(Line line, DecayingLine fitted) {}

    private final Stack stack;
    private final StackedSpectra data;
    private final StackSearch search;
    private final List<Found> found = new ArrayList<>();
    private final Set<Flag> flags = EnumSet.noneOf(Flag.class);

    /** Takes a stack of one injection or more. */
    public StackAnalysis(Stack stack, StackSettings settings) {
        this.stack = stack;
        data = new StackedSpectra(stack);
        search = new StackSearch(data, settings);
        PlaceErrors errors = new PlaceErrors(search.fits(), stack, data.groups());
        for (DecayModel.Fit fit : search.fits()) {
            for (int i = 0; i < fit.lines().size(); i++) {
                DecayingLine fitted = fit.lines().get(i);
                Line line = line(fit, i, errors.sigmaBins(fitted));
                if (search.isFloor(fitted)) {
                    flags.add(Flag.MISFIT);
                } else if (isWanted(line, settings) && !search.isHidden(fitted)) {
                    found.add(new Found(line, fitted));
                }
            }
        }
        found.sort(Comparator.comparingDouble(each -> each.line().frequencyHz()));
        flags.addAll(stack.flags);
        Flag.GAP.addIf(stack.lostSamples > 0, flags);
        Flag.BLANKED.addIf(stack.blankedSamples > 0, flags);
        Flag.CROWDED.addIf(search.inSum().fit().crowded(), flags);
        Flag.MISFIT.addIf(search.inSum().misfit() || stack.isFaint(), flags);
    }

    private static boolean isWanted(Line line, StackSettings settings) {
        return (settings.bands().isEmpty() || Band.anyContains(settings.bands(), line.frequencyHz()))
                && !Band.anyContains(settings.excluded(), line.frequencyHz())
                && Double.isFinite(line.frequencySigmaHz() + line.powerSigma() + line.snrDb());
    }

    private Line line(DecayModel.Fit fit, int index, double sigmaBins) {
        DecayingLine line = fit.lines().get(index);
        // A shape of more parameters than are fitted here keeps the place and the width that the sum gave it.
        Optional<FoundLine> odd = line.inSum()
                .filter(sum ->
                        !line.shape().isGaussian() || flagsOfSum(fit, index).contains(LineFlag.MISFIT));
        double bin = odd.map(FoundLine::bin).orElse(line.shape().centre());
        double binSigma = Math.max(sigmaBins, odd.map(FoundLine::binSigma).orElse(0.0));
        boolean resolved = Term.widthParameter(line.shape().widthBins()) - Term.widthParameter(0)
                > 3 * fit.sigma(index, Term.WIDTH);
        double fwhmBins = odd.map(FoundLine::fwhmBins)
                .orElse(resolved ? Widths.FWHM_PER_SIGMA * line.shape().widthBins() : 0);
        double binHz = data.grid.binHz();
        return new Line(
                        data.grid.hertz(bin),
                        binSigma * binHz,
                        fwhmBins > 0 ? OptionalDouble.of(fwhmBins * binHz) : OptionalDouble.empty(),
                        line.shape().power(),
                        line.shape().power() * fit.sigma(index, Term.LOG_POWER),
                        10 * Math.log10(search.model().height(line)),
                        "shape",
                        decay(line.ratePerS(), fit.sigma(index, DecayModel.RATE)))
                .shaped(
                        odd.stream()
                                .flatMapToDouble(sum -> sum.peakBin().stream())
                                .map(data.grid::hertz)
                                .findAny(),
                        flags(fit, index));
    }

    private Map<Line.Extra, Line.Measured> decay(double ratePerS, double sigma) {
        if (data.slices() < MIN_SLICES || !Double.isFinite(sigma)) {
            return Map.of();
        }
        Line.Measured rate = new Line.Measured(ratePerS, sigma);
        double halfLifeS = Math.log(2) / ratePerS;
        return ratePerS > HALF_LIFE_SIGMAS * sigma
                ? Map.of(
                        Line.Extra.DECAY_PER_S,
                        rate,
                        Line.Extra.HALF_LIFE_S,
                        new Line.Measured(halfLifeS, halfLifeS * sigma / ratePerS))
                : Map.of(Line.Extra.DECAY_PER_S, rate);
    }

    /** The search of the sum judges shapes by the noise alone, so it finds fault with any Gaussian of few ions. */
    private static Set<LineFlag> flagsOfSum(DecayModel.Fit fit, int index) {
        DecayingLine line = fit.lines().get(index);
        return line.shape().isGaussian() && fit.hasFewIons(index)
                ? Set.of()
                : line.inSum().map(FoundLine::flags).orElse(Set.of());
    }

    private Set<LineFlag> flags(DecayModel.Fit fit, int index) {
        DecayingLine line = fit.lines().get(index);
        Set<LineFlag> marks = EnumSet.noneOf(LineFlag.class);
        marks.addAll(flagsOfSum(fit, index));
        if (fit.changeNats()[index] > MISFIT_NATS
                || !fit.converged()
                || fit.sigma(index, Term.LOG_POWER) > 1
                || PlaceErrors.ions(fit, index) < LEAST_IONS
                || data.hiddenShareAt(line.shape().centre()) > MAX_HIDDEN_SHARE) {
            marks.add(LineFlag.MISFIT);
        }
        // So close, two lines could as well be one that changes its shape soon after the injection.
        if (fit.lines().stream()
                .anyMatch(other -> !other.equals(line)
                        && other.inSum().isEmpty() != line.inSum().isEmpty()
                        && search.model().isWithin(0.5, line, other))) {
            marks.add(LineFlag.BLEND);
        }
        return marks;
    }

    /** Returns the list, whose lines have no names yet. */
    public LineList list(String station, long seq, double startS) {
        return list(
                stack,
                station,
                seq,
                startS,
                data.durationS(),
                flags,
                Spurs.flagged(found.stream().map(Found::line).toList(), data.grid.zeroHz(), data.grid.binHz()));
    }

    /** Returns the list of a stack that has not been analysed, as when its injections were all passed over. */
    public static LineList emptyList(Stack stack, String station, long seq, double startS) {
        return list(stack, station, seq, startS, 0, stack.flags, List.of());
    }

    private static LineList list(
            Stack stack, String station, long seq, double startS, double durationS, Set<Flag> flags, List<Line> lines) {
        return new LineList(
                station,
                seq,
                stack.time,
                startS,
                durationS,
                OptionalDouble.empty(),
                LineList.STACK_MODE,
                flags,
                (int) Math.min(Integer.MAX_VALUE, stack.times.total()),
                stack.lostSamples,
                OptionalDouble.empty(),
                new Corrections(
                        stack.blankedSamples,
                        stack.driftsHz / Math.max(1, stack.injections()),
                        stack.injections(),
                        stack.passedOver()),
                lines,
                List.of());
    }

    /** Returns the mean over all injections and all times. */
    public Spectrum spectrum() {
        return spectrum(data.meanSpectrum());
    }

    private Spectrum spectrum(double[] power) {
        double[][] curves = {power.clone(), search.inSum().floor().level().clone()};
        Matrices.scale(curves[0], 1 / data.grid.binHz());
        Matrices.scale(curves[1], 1 / data.grid.binHz());
        return new Spectrum(Spectrum.Kind.PERIODOGRAM, data.grid.firstHz(), data.grid.binHz(), curves[0], curves[1]);
    }

    public List<Slice> slices() {
        return IntStream.range(0, data.slices())
                .mapToObj(t -> new Slice(
                        data.grid.sliceStartS(data.numbers[t]),
                        Math.min(data.durationS(), data.grid.sliceStartS(data.numbers[t] + 1)),
                        spectrum(data.power[t])))
                .toList();
    }

    /** Takes a line's place in the list. */
    public Course course(int index) {
        DecayingLine line = found.get(index).fitted();
        double[][] powers = search.model().powers(line);
        double[] fitted = data.survival(line.ratePerS());
        Matrices.scale(fitted, line.shape().power());
        return new Course(data.timesS.clone(), powers[0], powers[1], fitted);
    }
}
