package ionlines.simulation;

import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * An ion trap that is filled again and again. Amplitudes are in full scale.
 *
 * @param periodSamples from one shot's start to the next's; no less than {@code shotLength}
 * @param samples when the stream ends; empty for never
 * @param pickups each pickup's two passing times, in periods; empty for sinusoids on one channel, as in an ICR cell
 * @param bunchPeriods the full width of a pulse at first, in periods
 * @param diffusionPeriods what each turn adds to it, in quadrature: coherent diffusion
 * @param noiseDensity per Hz, from zero to half the rate
 * @param single how single ions of the species are drawn for each shot; empty for clouds, which are alike in all
 */
public record TrapSettings(
        double sampleRateHz,
        int shotLength,
        long periodSamples,
        OptionalLong samples,
        boolean paced,
        long seed,
        double noiseDensity,
        int adcBits,
        List<double[]> pickups,
        double bunchPeriods,
        double diffusionPeriods,
        List<Ion> ions,
        Optional<TrappedIons> single) {

    /** One species; its phase counts for sinusoids only. */
    public record Ion(String name, double frequencyHz, double amplitude, double phaseRad, double decayPerS) {}
}
