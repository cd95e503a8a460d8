package ionlines.masses;

import ionlines.ions.Calibration;
import ionlines.ions.RingLaw;
import ionlines.ions.Scale;
import ionlines.model.Line.Measured;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.DoubleUnaryOperator;

/**
 * The ring's setting. Widths are relative rms spreads of frequency.
 *
 * @param momentumSpread relative and rms
 * @param tunedMassToCharge that of an ion whose γ is γt; a cooled beam has none
 * @param leastWidth that of such an ion
 * @param curve the width at a mass to charge
 */
public record Optics(
        Measured transitionGamma,
        Optional<Measured> momentumSpread,
        Optional<Measured> tunedMassToCharge,
        Optional<Measured> leastWidth,
        List<Width> widths,
        DoubleUnaryOperator curve) {
    /** A figure is given only if the data shrink its prior doubt to this share. */
    private static final double MAX_SHARE_OF_PRIOR = 0.5;

    /** The law of widths has three parameters. */
    private static final int MIN_SPECIES = 4;

    /** The width of one species. */
    public record Width(String ion, double massToCharge, Measured width) {}

    static Optional<Optics> of(
            Origin origin, Calibration calibration, List<WidthLaw.Sample> samples, OptionalDouble circumferenceM) {
        WidthLaw law = new WidthLaw(samples, 1);
        List<Width> widths = samples.stream().map(Optics::width).toList();
        DoubleUnaryOperator curve = massToCharge -> law.width(origin.inverseGammaSquared(origin.hertz(calibration
                .at(origin.law().x(massToCharge / origin.ion().massToCharge()))
                .y())));
        if (origin.law() instanceof RingLaw.Isochronous ring) {
            double transition = law.value(WidthLaw.TRANSITION);
            double sigma = law.transitionSigma();
            DoubleUnaryOperator tuned = inverseGammaSquared -> {
                double hertz = Math.sqrt(1 - inverseGammaSquared) * Scale.LIGHT_M_PER_S / ring.circumferenceM();
                return origin.ion().massToCharge()
                        * ring.massRatio(calibration.x(ring.y(hertz / origin.revolutionHz())));
            };
            boolean shown = samples.size() >= MIN_SPECIES
                    && sigma < MAX_SHARE_OF_PRIOR * WidthLaw.TRANSITION_PRIOR
                    && law.sigma(WidthLaw.SPREAD) < MAX_SHARE_OF_PRIOR;
            return !shown
                    ? Optional.empty()
                    : Optional.of(new Optics(
                            through(value -> 1 / Math.sqrt(value), transition, sigma),
                            exponential(law, WidthLaw.SPREAD),
                            Optional.of(through(tuned, transition, sigma)),
                            exponential(law, WidthLaw.LEAST),
                            widths,
                            curve));
        }
        // At one velocity all widths are alike, and γt is in the slope of the calibration.
        double step = 1e-3;
        Calibration.Value fall = calibration.sum(new double[] {-step, step}, new double[] {0.5 / step, -0.5 / step});
        double slip = Math.abs(1
                - Math.pow(origin.revolutionHz() * circumferenceM.orElse(Double.NaN) / Scale.LIGHT_M_PER_S, 2)
                - fall.y());
        double sigma = Math.sqrt(fall.variance());
        double spread = law.width(1) / slip;
        return sigma > MAX_SHARE_OF_PRIOR * origin.law().slopeDoubt() * fall.y()
                ? Optional.empty()
                : Optional.of(new Optics(
                        through(value -> 1 / Math.sqrt(value), fall.y(), sigma),
                        Optional.of(new Measured(
                                        spread, spread * Math.sqrt(law.logVariance(1) + Math.pow(sigma / slip, 2))))
                                .filter(value -> value.sigma() < MAX_SHARE_OF_PRIOR * value.value()),
                        Optional.empty(),
                        Optional.empty(),
                        widths,
                        curve));
    }

    private static Width width(WidthLaw.Sample sample) {
        double square = Math.max(0, sample.square() - sample.noise());
        double sigma = sample.square() * Math.sqrt(2 / sample.freedom());
        return new Width(
                sample.ion().name(),
                sample.ion().massToCharge(),
                new Measured(Math.sqrt(square), Math.sqrt(square + sigma) - Math.sqrt(square)));
    }

    private static Optional<Measured> exponential(WidthLaw law, int parameter) {
        return law.sigma(parameter) < MAX_SHARE_OF_PRIOR
                ? Optional.of(through(Math::exp, law.value(parameter), law.sigma(parameter)))
                : Optional.empty();
    }

    private static Measured through(DoubleUnaryOperator function, double value, double sigma) {
        double rise = function.applyAsDouble(value + sigma / 2) - function.applyAsDouble(value - sigma / 2);
        return new Measured(function.applyAsDouble(value), Math.abs(rise));
    }
}
