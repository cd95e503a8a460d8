package ionlines.analysis;

import ionlines.model.Flag;
import ionlines.model.Line;
import ionlines.model.Line.Extra;
import ionlines.model.Line.Measured;
import ionlines.model.LineFlag;
import ionlines.model.LineList;
import ionlines.text.Throttle;
import ionlines.text.Words;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Gives the lines of a trap their mass to charge, and single ions their charge and mass. For one thread. */
public final class Weighing {
    private static final Logger LOG = LoggerFactory.getLogger(Weighing.class);

    private final Optional<MassScale> scale;
    private final OptionalDouble unitAmplitude;
    private final Throttle complaints = new Throttle();

    /** {@code unitAmplitude} is what one elementary charge gives, if the lines are single ions. */
    public Weighing(Optional<MassScale> scale, OptionalDouble unitAmplitude) {
        this.scale = scale;
        this.unitAmplitude = unitAmplitude;
    }

    /** Returns the list with what can be said of its lines. It is flagged if it should have masses, and has none. */
    public LineList applied(LineList list) {
        List<Line> ions = list.lines().stream().filter(Weighing::isIon).toList();
        Optional<MassScale.Curve> curve = scale.flatMap(known -> known.curve(ions, this::hertz));
        LineList weighed = list.with(
                list.lines().stream()
                        .map(line -> isIon(line) ? weighed(line, curve) : line)
                        .toList(),
                list.events());
        if (scale.isEmpty() || curve.isPresent() || ions.isEmpty()) {
            return weighed;
        }
        if (complaints.allows()) {
            LOG.warn("List {} is flagged uncalibrated, and has no masses: {}.", list.seq(), why(scale.get(), ions));
        }
        return weighed.flagged(Flag.UNCALIBRATED);
    }

    private static boolean isIon(Line line) {
        return !line.flags().contains(LineFlag.OVERTONE) && line.frequencyHz() > 0;
    }

    /**
     * Clouds drift together, but only strong lines show it, and the weak ones are measured at their peaks; so all must
     * be. A single ion loses energy at its own rate, and has the calibrated one at the start.
     */
    private double hertz(Line line) {
        return unitAmplitude.isPresent() ? line.frequencyHz() : line.peakHz().orElse(line.frequencyHz());
    }

    private Line weighed(Line bare, Optional<MassScale.Curve> curve) {
        Line line = bare;
        Measured amplitude = line.extras().get(Extra.AMPLITUDE);
        Measured charge = null;
        if (unitAmplitude.isPresent() && amplitude != null) {
            double unit = unitAmplitude.getAsDouble();
            charge = new Measured(amplitude.value() / unit, amplitude.sigma() / unit);
            line = line.with(Extra.CHARGE, charge);
        }
        if (curve.isEmpty()) {
            return line;
        }
        Measured ratio = curve.get().at(hertz(line));
        double sigma =
                Math.hypot(ratio.sigma(), ratio.value() * scale.orElseThrow().relativeSigma(line));
        line = line.with(Extra.MASS_TO_CHARGE, new Measured(ratio.value(), sigma));
        return charge == null
                ? line
                : line.with(
                        Extra.MASS_U,
                        new Measured(
                                charge.value() * ratio.value(),
                                Math.hypot(charge.sigma() * ratio.value(), charge.value() * sigma)));
    }

    private static String why(MassScale scale, List<Line> lines) {
        List<MassScale.Reference> missing = scale.missing(lines);
        if (missing.isEmpty()) {
            return "one line stands for several of mass.references; lower mass.tolerance";
        }
        double wantedHz = missing.get(0).frequencyHz();
        double nearestHz = lines.stream()
                .min(Comparator.comparingDouble(line -> Math.abs(line.frequencyHz() - wantedHz)))
                .orElseThrow()
                .frequencyHz();
        return "no line lies within mass.tolerance of the reference at " + Words.number(wantedHz)
                + " Hz. The nearest is at "
                + Words.number(nearestHz, 9) + " Hz, " + Words.number(1e6 * Math.abs(nearestHz / wantedHz - 1), 3)
                + " ppm away; correct mass.references, raise mass.tolerance, or give mass.constants instead";
    }
}
