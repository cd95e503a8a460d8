package ionlines.comb;

import ionlines.dsp.Fft;
import ionlines.linalg.Matrices;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** The pickups' signals, from which the bunches that have been found are taken out one by one. */
final class Pickups {
    private final double[][] signals;
    private final double[] zeros;
    private final Comb comb;
    private final int windowSamples;

    /** Copies the signals. If their polarity is open, it turns over those that are skewed downwards. */
    Pickups(double[][] given, Comb comb, boolean openPolarity) {
        this.comb = comb;
        signals = Matrices.copy(given);
        zeros = new double[signals.length];
        int first = comb.firstSample(length());
        windowSamples = length() - first;
        for (int c = 0; c < signals.length; c++) {
            double[] signal = signals[c];
            double mean = Arrays.stream(signal, first, length()).sum() / windowSamples;
            double second = 0;
            double third = 0;
            for (int n = first; n < length(); n++) {
                double value = signal[n] - mean;
                second += value * value;
                third += value * value * value;
            }
            double skewness = third / windowSamples / Math.pow(second / windowSamples, 1.5);
            double sign = openPolarity && skewness < -6 * Math.sqrt(6.0 / windowSamples) ? -1 : 1;
            Arrays.setAll(signal, n -> sign * (signal[n] - mean));
        }
    }

    int length() {
        return signals[0].length;
    }

    int count() {
        return signals.length;
    }

    List<HarmonicSum> transforms(int harmonics, Fft fft) {
        return IntStream.range(0, count())
                .mapToObj(c -> new HarmonicSum(signals[c], zeros[c], comb, c, harmonics, fft))
                .toList();
    }

    private DirectSum.Value value(int pickup, double frequency) {
        return DirectSum.at(signals[pickup], zeros[pickup], comb, pickup, Math.max(0, Math.min(1, frequency)));
    }

    /** Returns the spectrum as published, the geometric mean of the pickups, with the error that its teeth's scatter implies. */
    DirectSum.Value combined(double frequency) {
        double[] means = new double[count()];
        double variance = 0;
        for (int c = 0; c < means.length; c++) {
            DirectSum.Value value = value(c, frequency);
            means[c] = value.mean();
            variance += value.sigma() * value.sigma();
        }
        return new DirectSum.Value(Comb.combined(means), Math.sqrt(variance) / count());
    }

    /** Returns the arithmetic mean, which is smooth where the geometric one is clipped. */
    double mean(double frequency) {
        return IntStream.range(0, count())
                        .mapToDouble(c -> value(c, frequency).mean())
                        .sum()
                / count();
    }

    /** Returns the mean over the pickups. */
    PulseArea area(double frequency, double widthSamples) {
        double sum = 0;
        double variance = 0;
        for (int c = 0; c < count(); c++) {
            PulseArea area = PulseArea.of(signals[c], comb, c, frequency, widthSamples);
            sum += area.value();
            variance += area.sigma() * area.sigma();
        }
        return new PulseArea(sum / count(), Math.sqrt(variance) / count());
    }

    /** Fits and removes the pulses of a bunch. */
    List<PulseTrain> remove(double frequency, double widthSamples) {
        List<PulseTrain> trains = IntStream.range(0, count())
                .mapToObj(c -> new PulseTrain(signals[c], comb, c, frequency, widthSamples))
                .toList();
        add(trains, -1);
        return trains;
    }

    /** Puts pulses back, and returns their mean square per pickup. */
    double restore(List<PulseTrain> trains) {
        return add(trains, 1);
    }

    private double add(List<PulseTrain> trains, double sign) {
        double squares = 0;
        for (int c = 0; c < count(); c++) {
            double[] sums = trains.get(c).addTo(signals[c], sign);
            zeros[c] += sums[0] / windowSamples;
            squares += sums[1];
        }
        return squares / windowSamples / count();
    }
}
