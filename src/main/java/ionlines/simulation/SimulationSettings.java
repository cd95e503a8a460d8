package ionlines.simulation;

import java.util.List;
import java.util.OptionalDouble;
import java.util.OptionalLong;

/**
 * A storage ring, its resonator and its digitizer. Powers are in full scale².
 *
 * @param samples when the stream ends; empty for never
 * @param paced true to deliver samples no faster than a digitizer would
 * @param chargePower what one elementary charge gives at a harmonic on resonance
 * @param noiseDensity of the amplifier, per Hz
 * @param resonatorHeight the resonator's thermal noise on resonance, over the amplifier's
 * @param adcBits zero for no quantisation and no clipping
 */
public record SimulationSettings(
        double sampleRateHz,
        double centerHz,
        OptionalDouble bandwidthHz,
        OptionalLong samples,
        boolean paced,
        long seed,
        double chargePower,
        double noiseDensity,
        double resonatorHz,
        double resonatorWidthHz,
        double resonatorHeight,
        int adcBits,
        List<Ion> ions,
        Faults faults,
        Drift drift) {

    /**
     * One species.
     *
     * @param count whole, unless it is the mean number of single ions
     * @param spread relative standard deviation of its frequency
     * @param halfLifeS in the laboratory; infinite if stable
     * @param tailShare the share of the ions that lie in a tail
     * @param tailLength the tail's relative length in frequency; negative for one below the core
     * @param single true if each filling has a Poisson number of them, each a tone with its own momentum
     */
    public record Ion(
            String name,
            double revolutionHz,
            int charge,
            double count,
            double spread,
            double halfLifeS,
            double tailShare,
            double tailLength,
            boolean single) {
        Ion fasterBy(double factor) {
            return new Ion(
                    name, factor * revolutionHz, charge, count, spread, halfLifeS, tailShare, tailLength, single);
        }
    }

    /** Returns one unpaced injection, in which all revolution frequencies are higher by a factor. */
    SimulationSettings injection(long ownSeed, long ownSamples, double factor) {
        return new SimulationSettings(
                sampleRateHz,
                centerHz,
                bandwidthHz,
                OptionalLong.of(ownSamples),
                false,
                ownSeed,
                chargePower,
                noiseDensity,
                resonatorHz,
                resonatorWidthHz,
                resonatorHeight,
                adcBits,
                ions.stream().map(ion -> ion.fasterBy(factor)).toList(),
                faults,
                drift);
    }

    /** Returns the gain in power from the beam to the samples, which is one on resonance if there are no faults. */
    double response(double frequencyHz) {
        return resonance(frequencyHz) * faults.gain(frequencyHz);
    }

    /** Returns the factor on a line's power once it has been shifted along the response. */
    double shiftGain(double frequencyHz, double shiftHz) {
        return shiftHz == 0 ? 1 : response(frequencyHz + shiftHz) / response(frequencyHz);
    }

    /** Returns the noise per Hz. */
    double floorDensity(double frequencyHz) {
        return noiseDensity * (1 + resonatorHeight * resonance(frequencyHz)) * faults.gain(frequencyHz);
    }

    private double resonance(double frequencyHz) {
        double detuning = 2 * (frequencyHz - resonatorHz) / resonatorWidthHz;
        return 1 / (1 + detuning * detuning);
    }
}
