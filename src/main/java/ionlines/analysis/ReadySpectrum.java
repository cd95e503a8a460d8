package ionlines.analysis;

import ionlines.baseline.Polyline;
import ionlines.denoise.Denoiser;
import ionlines.model.Band;
import ionlines.model.Flag;
import ionlines.model.Line;
import ionlines.model.LineFlag;
import ionlines.model.LineList;
import ionlines.model.Spectrum;
import ionlines.peaks.Noise;
import ionlines.peaks.Peak;
import ionlines.peaks.PeakSearch;
import ionlines.text.Words;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.IntStream;
import org.hipparchus.special.Gamma;

/** The baseline, the denoised curve and the lines of a spectrum that was made elsewhere. */
public final class ReadySpectrum {
    private final Polyline spectrum;
    private final Denoiser denoiser;
    private final PeakSearch.Result found;

    /**
     * Finds all three. A choice that is empty is left to the values.
     *
     * @param logarithm whether the noise is multiplicative; every value must then be positive
     * @param dips whether the lines point down
     */
    public ReadySpectrum(
            Polyline spectrum,
            FloorSettings floor,
            Optional<Boolean> logarithm,
            Optional<Boolean> dips,
            double falseAlarms) {
        this.spectrum = spectrum;
        denoiser = floor.baseline().denoiser();
        Optional<double[]> background = floor.background()
                .map(curve ->
                        Arrays.stream(spectrum.x()).map(floor::backgroundAt).toArray());
        found = PeakSearch.find(
                spectrum.y(), new PeakSearch.Settings(floor.baseline(), background, logarithm, dips, falseAlarms));
    }

    /** Says which noise was found, and which way the lines point. */
    public String summary() {
        Noise noise = found.noise();
        return spectrum.x().length + " points, "
                + (noise.cut() > 0
                        ? "cut to zero under " + Words.number(noise.cut(), 3)
                        : "with " + noise.law().name().toLowerCase(Locale.ROOT) + " noise")
                + (found.dips() ? ". The lines are dips." : ".");
    }

    /** Says why the list is flagged as a misfit, if it is. */
    public Optional<String> warning() {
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
        double shape = 1 / found.noise().dispersion();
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

    public LineList list(String station, List<Band> bands, List<Band> excluded) {
        List<Line> lines = found.peaks().stream()
                .map(this::line)
                .filter(line -> bands.isEmpty() || Band.anyContains(bands, line.frequencyHz()))
                .filter(line -> !Band.anyContains(excluded, line.frequencyHz()))
                .toList();
        Set<Flag> flags = EnumSet.noneOf(Flag.class);
        Flag.CROWDED.addIf(found.crowded(), flags);
        Flag.MISFIT.addIf(found.opposite().isPresent(), flags);
        return list(station, flags, lines);
    }

    /** Returns the list of a spectrum, which has no time. */
    public static LineList list(String station, Set<Flag> flags, List<Line> lines) {
        return new LineList(station, 0, Optional.empty(), 0, 0, OptionalDouble.empty(), "spectrum", flags, 1, 0, lines);
    }

    private Line line(Peak peak) {
        double[] x = spectrum.x();
        int left = Math.min(x.length - 2, (int) peak.top());
        double step = x[left + 1] - x[left];
        Noise noise = found.noise();
        double floor = baseline()[(int) Math.round(peak.top())];
        double reference =
                switch (noise.law()) {
                    case ADDITIVE -> Math.sqrt(noise.dispersion());
                    case COUNTING -> Math.sqrt(noise.variance(Math.max(floor, noise.dispersion())));
                    case MULTIPLICATIVE -> floor;
                };
        return new Line(
                        x[left] + (peak.centre() - left) * step,
                        peak.centreSigma() * step,
                        peak.fwhm() > 1 ? OptionalDouble.of(peak.fwhm() * step) : OptionalDouble.empty(),
                        peak.area() * step,
                        peak.areaSigma() * step,
                        10 * Math.log10(peak.height() / reference),
                        method(peak),
                        Map.of())
                .shaped(
                        peak.top() == peak.centre()
                                ? OptionalDouble.empty()
                                : OptionalDouble.of(x[left] + (peak.top() - left) * step),
                        peak.misfit() ? Set.of(LineFlag.MISFIT) : peak.blend() ? Set.of(LineFlag.BLEND) : Set.of());
    }

    private String method(Peak peak) {
        if (found.dips()) {
            return "dip";
        }
        return peak.lorentzShare() == 0 ? "gauss" : peak.lorentzShare() == 1 ? "lorentz" : "voigt";
    }
}
