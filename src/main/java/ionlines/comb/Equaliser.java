package ionlines.comb;

import ionlines.dsp.Fft;
import ionlines.linalg.Matrices;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.hipparchus.complex.Complex;

/** Makes the signals that ideal pickups would give: upright, in step, behind a flat amplifier, and without sines. */
final class Equaliser {
    /** A low pass is undone up to where the calibrating bunch would have this ratio of power to noise. */
    private static final double CLEAR_RATIO = 60;
    /** The formula of a low pass is not trusted where it has fallen under this. */
    private static final double LEAST_GAIN = 0.02;

    private static final int MAX_HARMONIC = 80;
    /** AC coupling is undone down to this share of the bunch's frequency. Below, it would raise noise without end. */
    private static final double LOWEST_SHARE = 0.1;

    private final Template template;
    private final double frequency;
    private final double commonDelay;
    /** Where a Gaussian that holds back the noise has fallen to 1/e. */
    private final double bandwidth;

    /** Takes the frequency of the calibrating bunch, and the delay that all pickups share, in samples. */
    Equaliser(Spectra spectra, Template template, double frequency, double commonDelay) {
        this.template = template;
        this.frequency = frequency;
        this.commonDelay = commonDelay;
        Amplifier amplifier = template.shape().amplifier();
        int clear = IntStream.rangeClosed(4, MAX_HARMONIC)
                .filter(k -> amplifier.inverseLowPass(k * frequency).norm() < 1 / LEAST_GAIN
                        && IntStream.of(template.live())
                                        .mapToDouble(c -> Spectra.square(amplifier
                                                        .at(k * frequency)
                                                        .multiply(template.gains()[c]))
                                                / (2 * spectra.noise(c, k * frequency)))
                                        .sum()
                                > CLEAR_RATIO)
                .max()
                .orElse(4);
        bandwidth = amplifier.hasLowPass() ? clear * frequency : Double.POSITIVE_INFINITY;
    }

    /** Returns how many times wider and lower the pulses of a bunch become. */
    double blur(double bunchFrequency) {
        double width = bunchFrequency / (Math.sqrt(Math.PI) * bandwidth);
        return Math.hypot(1, width / template.shape().width());
    }

    /** Returns the live pickups' signals. Those that need nothing are not copied. */
    double[][] apply(double[][] signals) {
        return IntStream.of(template.live()).mapToObj(c -> apply(signals[c], c)).toArray(double[][]::new);
    }

    private double[] apply(double[] signal, int pickup) {
        double delay = commonDelay + template.delays()[pickup];
        double sign = Math.signum(template.gains()[pickup]);
        Amplifier amplifier = template.shape().amplifier();
        if (delay == 0 && amplifier.isFlat()) {
            return sign > 0
                    ? signal
                    : Arrays.stream(signal).map(value -> -value).toArray();
        }
        // The padding keeps the end of the shot from ringing into its start.
        double[] spectrum = new double[Integer.highestOneBit(signal.length + signal.length / 16) * 2];
        int first = template.comb().firstSample(signal.length);
        double mean = Matrices.sum(signal, first, signal.length) / (signal.length - first);
        for (int n = first; n < signal.length; n++) {
            spectrum[n] = sign * (signal[n] - mean);
        }
        Fft fft = new Fft(spectrum.length);
        fft.forwardReal(spectrum);
        spectrum[0] = 0;
        spectrum[1] = 0;
        double lowest = LOWEST_SHARE * frequency;
        for (int at = 2; at < spectrum.length; at += 2) {
            double f = at / 2.0 / spectrum.length;
            Complex value = new Complex(spectrum[at], spectrum[at + 1])
                    .multiply(new Complex(1, -amplifier.highPass() * f / (f * f + lowest * lowest)))
                    .multiply(amplifier.inverseLowPass(f))
                    .multiply(Spectra.turned(f * delay))
                    .multiply(Math.exp(-f * f / (bandwidth * bandwidth)));
            spectrum[at] = value.getReal();
            spectrum[at + 1] = value.getImaginary();
        }
        fft.inverseReal(spectrum);
        return Arrays.copyOf(spectrum, signal.length);
    }

    /** Returns the signals less the sines of these frequencies. */
    static double[][] without(List<Double> sines, double[][] signals, Spectra spectra) {
        double[][] rest = sines.isEmpty() ? signals : Matrices.copy(signals);
        for (double sine : sines) {
            Complex[] values = spectra.at(sine);
            Complex[] corrections = spectra.hannCorrection(sine);
            Complex step = Spectra.turned(sine);
            for (int c = 0; c < rest.length; c++) {
                Complex wave = values[c].add(corrections[c]).multiply(Spectra.turned(-sine * spectra.middle()));
                for (int n = 0; n < rest[c].length; n++) {
                    rest[c][n] -= 2 * wave.getReal();
                    wave = wave.multiply(step);
                }
            }
        }
        return rest;
    }
}
