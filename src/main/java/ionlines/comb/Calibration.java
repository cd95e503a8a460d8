package ionlines.comb;

import java.util.List;

/**
 * What a shot has shown of its own set-up. Frequencies are in cycles per sample, and times in samples.
 *
 * @param frequency that of the bunch on which it was found
 * @param contradicted whether a given γ is not the one that the data show
 * @param delays of each pickup; a delay that all share shows only with bunches of unlike frequency
 * @param polarities of each pickup: 1, -1, or 0 for a dead one
 * @param sines steady tones that were taken out
 * @param misfit whether the bunch's harmonics are not those of pulses at the given offsets, behind any such amplifier
 */
public record Calibration(
        double frequency,
        double gamma,
        double gammaSigma,
        boolean contradicted,
        List<Double> delays,
        List<Integer> polarities,
        Amplifier amplifier,
        List<Double> sines,
        boolean misfit) {}
