package ionlines.simulation;

import java.util.List;
import java.util.OptionalDouble;
import java.util.OptionalLong;

/**
 * A storage ring, its resonator and its digitizer. Powers are in full scale².
 *
 * @param samples when the stream ends; empty for never
 * @param paced true to deliver samples no faster than a digitizer would
 * @param slipFactor η: the relative spread of revolution frequencies over that of momenta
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
        double slipFactor,
        double chargePower,
        double noiseDensity,
        double resonatorHz,
        double resonatorWidthHz,
        double resonatorHeight,
        int adcBits,
        List<Ion> ions) {

    /**
     * One species.
     *
     * @param momentumSpread relative standard deviation
     * @param halfLifeS in the laboratory; infinite if stable
     */
    public record Ion(
            String name, double revolutionHz, int charge, long count, double momentumSpread, double halfLifeS) {}

    /** Returns the resonator's power response, which is one on resonance. */
    double response(double frequencyHz) {
        double detuning = 2 * (frequencyHz - resonatorHz) / resonatorWidthHz;
        return 1 / (1 + detuning * detuning);
    }
}
