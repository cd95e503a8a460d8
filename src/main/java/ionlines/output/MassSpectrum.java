package ionlines.output;

import ionlines.model.Line;
import ionlines.model.LineList;
import ionlines.model.Spectrum;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** The comb spectrum over mass to charge, which in an electrostatic trap is a constant over the frequency squared. */
public final class MassSpectrum {
    /** Lines that disagree on the constant by more than rounding have had another law. */
    private static final double TOLERANCE = 1e-9;
    /** The search covers decades of mass, so the drawing keeps to the lines, with this share on either side. */
    private static final double MARGIN = 0.02;

    private static final int DRAWN_POINTS = 4000;

    private final Spectrum spectrum;
    private final double massHz2;
    private final DoubleSummaryStatistics lineMasses;

    private MassSpectrum(Spectrum spectrum, double massHz2, DoubleSummaryStatistics lineMasses) {
        this.spectrum = spectrum;
        this.massHz2 = massHz2;
        this.lineMasses = lineMasses;
    }

    /** Returns nothing unless this is a comb spectrum whose lines have masses by that law. */
    public static Optional<MassSpectrum> of(Spectrum spectrum, LineList list) {
        List<Line> lines = list.lines();
        if (spectrum.kind() != Spectrum.Kind.COMB
                || lines.isEmpty()
                || !lines.stream().allMatch(line -> line.extras().containsKey(Line.Extra.MASS_TO_CHARGE))) {
            return Optional.empty();
        }
        DoubleSummaryStatistics constants = lines.stream()
                .mapToDouble(line -> mass(line).value() * line.frequencyHz() * line.frequencyHz())
                .summaryStatistics();
        return constants.getMax() > constants.getMin() * (1 + TOLERANCE)
                ? Optional.empty()
                : Optional.of(new MassSpectrum(
                        spectrum,
                        constants.getAverage(),
                        lines.stream().mapToDouble(line -> mass(line).value()).summaryStatistics()));
    }

    static Line.Measured mass(Line line) {
        return Objects.requireNonNull(line.extras().get(Line.Extra.MASS_TO_CHARGE));
    }

    /** Returns the mass to charge of each point of the spectrum. */
    public double[] masses() {
        double[] masses = new double[spectrum.curve().length];
        Arrays.setAll(masses, k -> massHz2 / Math.pow(spectrum.firstHz() + k * spectrum.binHz(), 2));
        return masses;
    }

    /** Returns the spectrum on an even grid of masses, which stand in the place of its frequencies. No peak is lost. */
    Spectrum resampled() {
        double first = lineMasses.getMin() * (1 - MARGIN);
        double step = (lineMasses.getMax() * (1 + MARGIN) - first) / (DRAWN_POINTS - 1);
        double[] curve = new double[DRAWN_POINTS];
        for (int i = 0; i < curve.length; i++) {
            int last = Math.min(spectrum.curve().length - 1, point(first + (i - 0.5) * step));
            for (int k = Math.max(0, point(first + (i + 0.5) * step)); k <= last; k++) {
                curve[i] = Math.max(curve[i], spectrum.curve()[k]);
            }
        }
        return new Spectrum(spectrum.kind(), first, step, curve, new double[0]);
    }

    private int point(double mass) {
        return (int) Math.round((Math.sqrt(massHz2 / mass) - spectrum.firstHz()) / spectrum.binHz());
    }
}
