package ionlines.comb;

import ionlines.comb.HarmonicFit.Measured;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;

/**
 * Runs CHIMERA on a shot whose set-up is not known: calibrates on the strongest bunch, undoes what the cables and
 * amplifiers did, finds the bunches, and measures them again on the signals as they came.
 */
final class CalibratedSearch {
    private static final int MAX_CALIBRANTS = 6;
    /** A second bunch this far from the first shows a common delay well enough. */
    private static final double FAR_SHARE = 0.15;
    /** A line is a ghost if its own harmonics hold less than this share of what its height calls for. */
    private static final double GHOST_SHARE = 0.3;
    /** Behind an amplifier that is known only roughly, a line this weak at a multiple of another may be its remainder. */
    private static final double REMAINDER_SHARE = 0.1;
    /** As shares of the power: a template that leaves more is rough, or does not fit at all. */
    private static final double ROUGH = 0.02;

    private static final double MISFIT = 0.1;
    /** In periods. Pulses that are not quite symmetric, or a fitted amplifier, move γ by up to this much. */
    private static final double FLAT_TOLERANCE = 0.001;

    private static final double SHAPED_TOLERANCE = 0.01;
    /** The teeth's frequency is kept if the harmonics that a line has to itself give an error this many times larger. */
    private static final double FEW_HARMONICS = 3;

    private final CombFinder finder;
    private final Comb comb;
    private final Spectra spectra;
    private final List<Double> sines;
    private final List<Double> calibrants = new ArrayList<>();
    private final double[][] signals;

    CalibratedSearch(CombFinder finder, Comb comb, double[][] given) {
        this.finder = finder;
        this.comb = comb;
        spectra = new Spectra(given, comb);
        SeriesSearch search = new SeriesSearch(spectra, comb, (double) CombFinder.MIN_TURNS / given[0].length);
        sines = search.sines();
        while (calibrants.size() < MAX_CALIBRANTS
                && calibrants.stream().allMatch(f -> Math.abs(f / calibrants.get(0) - 1) < FAR_SHARE)) {
            OptionalDouble next = search.next(calibrants.isEmpty());
            if (next.isEmpty()) {
                break;
            }
            calibrants.add(next.getAsDouble());
        }
        // A sharp resonance makes one harmonic stand alone.
        sines.removeIf(sine -> calibrants.stream().anyMatch(f -> isMultiple(sine, f)));
        signals = Equaliser.without(sines, given, spectra);
    }

    private boolean isMultiple(double tone, double frequency) {
        return tone > frequency / 2 && Math.abs(Math.IEEEremainder(tone, frequency)) < spectra.bin() / 5;
    }

    CombFinder.Result find() {
        if (calibrants.isEmpty()) {
            return uncalibrated();
        }
        double frequency = calibrants.get(0);
        TemplateFit fit = new TemplateFit(spectra, comb, frequency);
        Template template = fit.template();
        Optional<PhaseLaw> first = law(template, HarmonicFit.of(spectra, template, sines, calibrants, true));
        if (first.isEmpty()) {
            return uncalibrated();
        }
        PhaseLaw rough = first.get();
        Equaliser equaliser = new Equaliser(spectra, template, frequency, rough.delay());
        Comb teeth = comb.with(
                rough.gamma(),
                IntStream.of(template.live()).mapToObj(comb.offsets()::get).toList());
        CombFinder.Result found = finder.with(teeth).search(equaliser.apply(signals), false);
        List<CombLine> lines = real(
                found.lines().stream()
                        .map(line -> line.scaled(equaliser.blur(line.frequency())))
                        .sorted(Comparator.comparingDouble(line -> -line.amplitude()))
                        .toList(),
                template,
                fit.unexplained() > ROUGH || !template.shape().amplifier().isFlat());
        List<Measured> measured = HarmonicFit.of(spectra, template, sines, frequencies(lines), true);
        PhaseLaw law = law(template, measured).orElse(rough);
        boolean flat = template.shape().amplifier().isFlat();
        boolean given = comb.known() == Comb.Known.GAMMA;
        boolean trusted = given && flat && law.delay() == 0 && !law.contradicts(comb.gamma(), 0);
        boolean shared = frequencies(lines).stream()
                .anyMatch(f -> Math.abs(f - frequency) > spectra.bin()
                        && IntStream.rangeClosed(1, 8).anyMatch(k -> isMultiple(k * f, frequency)));
        return new CombFinder.Result(
                IntStream.range(0, lines.size())
                        .mapToObj(i -> placed(lines.get(i), measured.get(i), rough, law, trusted, flat && law.holds()))
                        .sorted(Comparator.comparingDouble(CombLine::frequency))
                        .toList(),
                found.scan(),
                found.crowded(),
                Optional.of(new Calibration(
                        frequency,
                        law.gamma(),
                        law.gammaSigma(),
                        given && law.contradicts(comb.gamma(), flat ? FLAT_TOLERANCE : SHAPED_TOLERANCE),
                        Arrays.stream(template.delays())
                                .map(delay -> delay + law.delay())
                                .boxed()
                                .toList(),
                        Arrays.stream(template.gains())
                                .mapToObj(gain -> (int) Math.signum(gain))
                                .toList(),
                        template.shape().amplifier(),
                        List.copyOf(sines),
                        fit.unexplained() > MISFIT && !shared)));
    }

    /** Without a clear bunch, the teeth stay where they are. A line then shows only if γ is right within its width. */
    private CombFinder.Result uncalibrated() {
        CombFinder.Result found = finder.search(signals, true);
        double doubt = comb.known() == Comb.Known.GAMMA ? 0 : 0.5;
        return new CombFinder.Result(
                found.lines().stream()
                        .map(line -> line.at(line.frequency(), Math.hypot(line.frequencySigma(), doubt * line.fwhm())))
                        .toList(),
                found.scan(),
                found.crowded());
    }

    private static List<Double> frequencies(List<CombLine> lines) {
        return lines.stream().map(CombLine::frequency).toList();
    }

    private Optional<PhaseLaw> law(Template template, List<Measured> bunches) {
        List<Measured> clear = bunches.stream()
                .filter(bunch -> Double.isFinite(bunch.phaseSigma()) && bunch.size() > 5 * bunch.sizeSigma())
                .toList();
        boolean central = IntStream.of(template.live())
                .allMatch(c -> Math.abs(comb.offsets().get(c)) < TemplateFit.CENTRAL_OFFSET);
        double period = central ? 0.5 : 1;
        double near = comb.known() == Comb.Known.GAMMA ? comb.gamma() : 0.45 * period;
        return clear.isEmpty() ? Optional.empty() : Optional.of(new PhaseLaw(clear, near, period));
    }

    /** Leaves out the lines that live on the harmonics of stronger ones, or on one tone. */
    private List<CombLine> real(List<CombLine> lines, Template template, boolean rough) {
        List<Measured> measured = HarmonicFit.of(spectra, template, sines, frequencies(lines), false);
        List<CombLine> real = new ArrayList<>();
        for (int i = 0; i < lines.size(); i++) {
            CombLine line = lines.get(i);
            Measured own = measured.get(i);
            double called = line.amplitude() / template.height();
            boolean ghost = own.size() < GHOST_SHARE * called && called - own.size() > 3 * own.sizeSigma();
            boolean remainder = rough
                    && real.stream()
                            .anyMatch(other -> line.amplitude() < REMAINDER_SHARE * other.amplitude()
                                    && isMultiple(line.frequency(), other.frequency()));
            if (!ghost && !remainder) {
                real.add(line);
            }
        }
        return real;
    }

    /**
     * Gives a line its frequency. A phase that is known at the start halves the error that a free one leaves.
     *
     * @param used the law that the teeth were set by
     * @param trusted whether the given γ is taken for exact
     * @param tied whether the law is good enough to stand for each line's own phase
     */
    private CombLine placed(CombLine line, Measured own, PhaseLaw used, PhaseLaw law, boolean trusted, boolean tied) {
        double f = line.frequency();
        double phase = trusted ? comb.gamma() : law.at(f);
        double phaseSigma = trusted ? 0 : law.sigmaAt(f);
        double teethSigma = Math.hypot(line.frequencySigma(), law.sigmaAt(f) / spectra.middle());
        if (!(own.frequencySigma() < FEW_HARMONICS * teethSigma) && (tied || !Double.isFinite(own.frequencySigma()))) {
            return line.at(
                    f + (phase - used.gamma() - f * used.delay()) / spectra.middle(),
                    Math.hypot(line.frequencySigma(), phaseSigma / spectra.middle()));
        }
        double off = Math.IEEEremainder(phase - own.phase(), 0.5);
        return tied && Math.abs(off) < 4 * own.phaseSigma()
                ? line.at(own.frequency() + off / own.lever(), Math.hypot(phaseSigma, own.leverSigma()) / own.lever())
                : line.at(own.frequency(), own.frequencySigma());
    }
}
