package ionlines.analysis;

import ionlines.baseline.Polyline;
import ionlines.denoise.Denoiser;
import ionlines.model.Band;
import ionlines.model.Flag;
import ionlines.model.Line;
import ionlines.model.LineList;
import ionlines.model.Spectrum;
import ionlines.peaks.Peak;
import ionlines.peaks.PeakSearch;
import ionlines.peaks.Scatter;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Gamma;

/** The baseline, the denoised curve and the lines of a spectrum that was made elsewhere. */
public final class ReadySpectrum {
    private final Polyline spectrum;
    private final boolean logarithm;
    private final Denoiser denoiser;
    private final double[] baseline;
    private final PeakSearch.Result found;

    /** With {@code logarithm}, every value must be positive. Without a choice, the noise decides. */
    public ReadySpectrum(Polyline spectrum, FloorSettings floor, Optional<Boolean> logarithm, double falseAlarms) {
        this.spectrum = spectrum;
        double[] y = spectrum.y();
        boolean log = logarithm.orElseGet(() -> Scatter.looksMultiplicative(y));
        this.logarithm = log;
        denoiser = floor.baseline().denoiser();
        double[] first = floor.background().isPresent()
                ? Arrays.stream(spectrum.x()).map(floor::backgroundAt).toArray()
                : restored(floor.baseline().of(transformed()));
        double[] rest = new double[y.length];
        Arrays.setAll(rest, i -> log ? y[i] / first[i] : y[i] - first[i]);
        found = PeakSearch.find(rest, log, falseAlarms);
        // The mean of a logarithm is too low; the level between the peaks says by how much.
        baseline = Arrays.stream(first)
                .map(z -> log ? z * found.scatter().level() : z)
                .toArray();
    }

    private double[] transformed() {
        return logarithm ? Arrays.stream(spectrum.y()).map(Math::log).toArray() : spectrum.y();
    }

    private double[] restored(double[] values) {
        return logarithm ? Arrays.stream(values).map(Math::exp).toArray() : values;
    }

    public boolean logarithm() {
        return logarithm;
    }

    public double[] baseline() {
        return baseline;
    }

    public double[] denoised() {
        double shape = Math.pow(found.scatter().sigma(), -2);
        double unbias = logarithm ? Math.exp(Math.log(shape) - Gamma.digamma(shape)) : 1;
        return Arrays.stream(restored(denoiser.apply(transformed()).values()))
                .map(value -> value * unbias)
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
                Arrays.stream(even).map(new Polyline(x, baseline)::at).toArray());
    }

    public LineList list(String station, List<Band> bands, List<Band> excluded) {
        List<Line> lines = found.peaks().stream()
                .map(this::line)
                .filter(line -> bands.isEmpty() || Band.anyContains(bands, line.frequencyHz()))
                .filter(line -> !Band.anyContains(excluded, line.frequencyHz()))
                .toList();
        Set<Flag> flags = found.crowded() ? Set.of(Flag.CROWDED) : Set.of();
        return new LineList(station, 0, Optional.empty(), 0, 0, OptionalDouble.empty(), "spectrum", flags, 1, 0, lines);
    }

    private Line line(Peak peak) {
        double[] x = spectrum.x();
        int left = Math.min(x.length - 2, (int) peak.centre());
        double step = x[left + 1] - x[left];
        Scatter scatter = found.scatter();
        double areaUnit = step * (logarithm ? baseline[(int) Math.round(peak.centre())] / scatter.level() : 1);
        return new Line(
                x[left] + (peak.centre() - left) * step,
                peak.centreSigma() * step,
                peak.fwhm() > 1 ? OptionalDouble.of(peak.fwhm() * step) : OptionalDouble.empty(),
                peak.area() * areaUnit,
                peak.areaSigma() * areaUnit,
                10 * Math.log10(peak.height() / (logarithm ? scatter.level() : scatter.sigma())),
                "gauss",
                Map.of());
    }
}
