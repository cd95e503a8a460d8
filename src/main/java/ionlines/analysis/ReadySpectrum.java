package ionlines.analysis;

import ionlines.baseline.Polyline;
import ionlines.denoise.Denoiser;
import ionlines.fit.Curve;
import ionlines.fit.ResonatorFit;
import ionlines.model.Band;
import ionlines.model.Flag;
import ionlines.model.Line;
import ionlines.model.LineList;
import ionlines.model.Spectrum;
import ionlines.peaks.Noise;
import ionlines.peaks.PeakSearch;
import ionlines.peaks.TrapSpectrum;
import ionlines.retrieval.FoundLine;
import ionlines.text.Words;
import java.util.Arrays;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hipparchus.special.Gamma;

/** The baseline, the denoised curve and the lines of a spectrum that was made elsewhere. */
public final class ReadySpectrum {
    /** What the log says of a list that is flagged {@link Flag#RESONATOR}. */
    public static final String TRAP_ADVICE =
            "the spectrum looks like a Penning trap's, a tank circuit with the dips of ions;"
                    + " set detection.dips = resonator if it is, or false if it is not";

    private final Polyline spectrum;
    private final Denoiser denoiser;
    private final List<Band> excluded;
    private final PeakSearch.Result found;
    private final Optional<ResonatorFit> resonator;
    private final boolean unasked;

    /**
     * Finds all three. A choice that is empty is left to the values.
     *
     * @param logarithm whether the noise is multiplicative; every value must then be positive
     * @param excluded where no line is listed, and the values shape neither floor nor noise
     */
    public ReadySpectrum(
            Polyline spectrum,
            FloorSettings floor,
            Optional<Boolean> logarithm,
            double falseAlarms,
            List<Band> excluded) {
        this.excluded = excluded;
        this.spectrum = spectrum;
        denoiser = floor.baseline().denoiser();
        Optional<double[]> background = floor.background()
                .map(curve ->
                        Arrays.stream(spectrum.x()).map(floor::backgroundAt).toArray());
        boolean[] blank = new boolean[spectrum.x().length];
        for (int k = 0; k < blank.length; k++) {
            blank[k] = Band.anyContains(excluded, spectrum.x()[k]);
        }
        double[] y = spectrum.y();
        PeakSearch.Settings settings = new PeakSearch.Settings(
                floor.baseline(), background, logarithm, floor.dips().pointDown(), falseAlarms);
        Optional<TrapSpectrum> trap = floor.dips() == DipChoice.RESONATOR
                ? Optional.of(TrapSpectrum.of(y, blank, settings))
                : floor.dips() == DipChoice.AUTO && logarithm.orElse(true)
                        ? TrapSpectrum.recognised(y, blank, settings)
                        : Optional.empty();
        found = trap.map(TrapSpectrum::peaks).orElseGet(() -> PeakSearch.find(y, blank, settings));
        resonator = trap.map(TrapSpectrum::resonator);
        unasked = trap.isPresent() && floor.dips() == DipChoice.AUTO;
    }

    /** Says which noise was found, and which way the lines point. */
    public String summary() {
        Noise noise = found.noise();
        return spectrum.x().length + " points, "
                + (noise.cut() > 0
                        ? "cut to zero under " + Words.number(noise.cut(), 3)
                        : "with " + noise.law().name().toLowerCase(Locale.ROOT) + " noise")
                + (found.dips() ? ". The lines are dips." : ".")
                + resonator
                        .map(fit -> " The resonator is at " + Words.number(place(fit.centre()), 9) + ", and "
                                + Words.number(fit.widthBins() * step(fit.centre()), 4) + " wide.")
                        .orElse("");
    }

    /** Says why the list is flagged as a misfit or a resonator, if it is. */
    public Optional<String> warning() {
        if (unasked) {
            return Optional.of("The list is flagged resonator: " + TRAP_ADVICE + ".");
        }
        if (resonator.filter(ResonatorFit::misfit).isPresent()) {
            return Optional.of("A tank circuit with dips does not explain the spectrum."
                    + " Look at a --plot, and check that the values are powers and not amplitudes.");
        }
        return found.opposite()
                .map(point -> "The spectrum has a " + (found.dips() ? "peak" : "dip") + " at "
                        + Words.number(spectrum.x()[point], 9)
                        + " that is no line and that the baseline does not follow."
                        + " To list the " + (found.dips() ? "peaks" : "dips") + " instead, set detection.dips = "
                        + !found.dips() + ".");
    }

    public double[] baseline() {
        return found.baseline();
    }

    public double[] denoised() {
        if (found.noise().law() != Noise.Law.MULTIPLICATIVE) {
            return denoiser.apply(spectrum.y()).values();
        }
        // The mean of a logarithm is too low.
        double shape = 1 / found.noise().typical();
        double bias = Gamma.digamma(shape) - Math.log(shape);
        double[] logarithms = Arrays.stream(spectrum.y()).map(Math::log).toArray();
        return Arrays.stream(denoiser.apply(logarithms).values())
                .map(value -> Math.exp(value - bias))
                .toArray();
    }

    /** Returns both curves on an even grid. */
    public Spectrum drawing() {
        double[] x = spectrum.x();
        double step = (x[x.length - 1] - x[0]) / (x.length - 1);
        double[] even =
                IntStream.range(0, x.length).mapToDouble(i -> x[0] + i * step).toArray();
        return new Spectrum(
                Spectrum.Kind.GIVEN,
                x[0],
                step,
                Arrays.stream(even).map(spectrum::at).toArray(),
                Arrays.stream(even).map(new Polyline(x, baseline())::at).toArray());
    }

    public LineList list(String station, List<Band> bands) {
        List<Line> lines = Stream.concat(
                        found.peaks().stream().map(this::line),
                        resonator.stream().flatMap(fit -> fit.dips().stream().map(dip -> line(dip, fit.level()))))
                .sorted(Comparator.comparingDouble(Line::frequencyHz))
                .filter(line -> bands.isEmpty() || Band.anyContains(bands, line.frequencyHz()))
                .filter(line -> !Band.anyContains(excluded, line.frequencyHz()))
                .toList();
        Set<Flag> flags = EnumSet.noneOf(Flag.class);
        Flag.CROWDED.addIf(found.crowded(), flags);
        Flag.MISFIT.addIf(
                found.opposite().isPresent()
                        || resonator.filter(ResonatorFit::misfit).isPresent(),
                flags);
        Flag.RESONATOR.addIf(unasked, flags);
        return list(station, flags, lines);
    }

    /** Returns the list of a spectrum, which has no time. */
    public static LineList list(String station, Set<Flag> flags, List<Line> lines) {
        return new LineList(station, 0, Optional.empty(), 0, 0, OptionalDouble.empty(), "spectrum", flags, 1, 0, lines);
    }

    private int left(double point) {
        return (int) Math.max(0, Math.min(spectrum.x().length - 2, point));
    }

    private double step(double point) {
        return spectrum.x()[left(point) + 1] - spectrum.x()[left(point)];
    }

    private double place(double point) {
        return spectrum.x()[left(point)] + (point - left(point)) * step(point);
    }

    private Line line(ResonatorFit.Dip dip, Curve level) {
        double point = dip.line().bin();
        return line(dip.line(), level.at((int) Math.round(point)), "dip")
                .with(Line.Extra.FWHM_SIGMA_HZ, new Line.Measured(dip.fwhmSigmaBins() * step(point), 0));
    }

    private Line line(FoundLine peak) {
        int left = left(peak.bin());
        Noise noise = found.noise();
        double floor = baseline()[left];
        double reference = noise.law() == Noise.Law.MULTIPLICATIVE
                ? floor
                : Math.sqrt(noise.variance(left, Math.max(floor, noise.dispersions()[left])));
        return line(peak, reference, found.dips() ? "dip" : profile(peak));
    }

    private Line line(FoundLine peak, double reference, String method) {
        double step = step(peak.bin());
        return new Line(
                        place(peak.bin()),
                        peak.binSigma() * step,
                        peak.fwhmBins() > 0 ? OptionalDouble.of(peak.fwhmBins() * step) : OptionalDouble.empty(),
                        peak.power() * step,
                        peak.powerSigma() * step,
                        10 * Math.log10(peak.peak() / reference),
                        method,
                        Map.of())
                .shaped(
                        peak.peakBin().stream()
                                .map(top -> place(peak.bin()) + (top - peak.bin()) * step)
                                .findAny(),
                        peak.flags());
    }

    /** Goes by the wings, whatever the fitted shape. Area over height and width is 1.06 for a Gaussian, and 1.57 for a Lorentzian. */
    private static String profile(FoundLine peak) {
        double wings = peak.fwhmBins() > 0 ? peak.power() / (peak.peak() * peak.fwhmBins()) : 1;
        return wings < 1.12 ? "gauss" : wings < 1.5 ? "voigt" : "lorentz";
    }
}
