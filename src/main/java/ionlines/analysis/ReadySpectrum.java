package ionlines.analysis;

import ionlines.baseline.Polyline;
import ionlines.denoise.Denoiser;
import ionlines.model.Band;
import ionlines.model.Flag;
import ionlines.model.Line;
import ionlines.model.LineList;
import ionlines.model.Spectrum;
import ionlines.peaks.Noise;
import ionlines.peaks.PeakSearch;
import ionlines.retrieval.FoundLine;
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
    private final List<Band> excluded;
    private final PeakSearch.Result found;

    /**
     * Finds all three. A choice that is empty is left to the values.
     *
     * @param logarithm whether the noise is multiplicative; every value must then be positive
     * @param dips whether the lines point down
     * @param excluded where no line is listed, and the values shape neither floor nor noise
     */
    public ReadySpectrum(
            Polyline spectrum,
            FloorSettings floor,
            Optional<Boolean> logarithm,
            Optional<Boolean> dips,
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
        found = PeakSearch.find(
                spectrum.y(),
                blank,
                new PeakSearch.Settings(floor.baseline(), background, logarithm, dips, falseAlarms));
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

    private Line line(FoundLine peak) {
        double[] x = spectrum.x();
        int left = (int) Math.max(0, Math.min(x.length - 2, peak.bin()));
        double step = x[left + 1] - x[left];
        Noise noise = found.noise();
        double floor = baseline()[left];
        double reference = noise.law() == Noise.Law.MULTIPLICATIVE
                ? floor
                : Math.sqrt(noise.variance(left, Math.max(floor, noise.dispersions()[left])));
        return new Line(
                        x[left] + (peak.bin() - left) * step,
                        peak.binSigma() * step,
                        peak.fwhmBins() > 0 ? OptionalDouble.of(peak.fwhmBins() * step) : OptionalDouble.empty(),
                        peak.power() * step,
                        peak.powerSigma() * step,
                        10 * Math.log10(peak.peak() / reference),
                        found.dips() ? "dip" : profile(peak),
                        Map.of())
                .shaped(
                        peak.peakBin().stream()
                                .map(top -> x[left] + (top - left) * step)
                                .findAny(),
                        peak.flags());
    }

    /** Goes by the wings, whatever the fitted shape. Area over height and width is 1.06 for a Gaussian, and 1.57 for a Lorentzian. */
    private static String profile(FoundLine peak) {
        double wings = peak.fwhmBins() > 0 ? peak.power() / (peak.peak() * peak.fwhmBins()) : 1;
        return wings < 1.12 ? "gauss" : wings < 1.5 ? "voigt" : "lorentz";
    }
}
