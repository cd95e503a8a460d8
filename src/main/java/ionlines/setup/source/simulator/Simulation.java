package ionlines.setup.source.simulator;

import ionlines.config.Configuration;
import ionlines.setup.keys.SourceKeys;
import java.util.List;
import java.util.OptionalLong;

/**
 * What the simulators of ring and trap have in common.
 *
 * @param ions the labels of the ions that have a frequency
 */
record Simulation(double rateHz, boolean paced, OptionalLong samples, List<String> ions) {
    private static final double DEFAULT_RATE_HZ = 2.5e6;

    static Simulation of(Configuration config, boolean paced, OptionalLong samples) {
        double rateHz = config.find(SourceKeys.SAMPLE_RATE).orElse(DEFAULT_RATE_HZ);
        List<String> labels = config.labels(SimulationKeys.ION_REVOLUTION);
        labels.forEach(name -> config.require(SimulationKeys.ION_REVOLUTION.labelled(name), "for every ion"));
        return new Simulation(
                rateHz,
                paced,
                config.find(SimulationKeys.DURATION)
                        .map(seconds -> OptionalLong.of(Math.round(seconds * rateHz)))
                        .orElse(samples),
                labels.stream()
                        .filter(name -> config.find(SimulationKeys.ION_REVOLUTION.labelled(name))
                                .isPresent())
                        .toList());
    }

    static double halfLifeS(Configuration config, String ion) {
        return config.find(SimulationKeys.ION_HALF_LIFE.labelled(ion)).orElse(Double.POSITIVE_INFINITY);
    }
}
