package ionlines.motion;

import ionlines.dsp.Periodogram;
import ionlines.dsp.Resampler;
import ionlines.dsp.Segments;
import org.jspecify.annotations.Nullable;

/**
 * Makes a copy of a frame with a path taken out. A uniform shift is a turn of the samples' phase. A shift in proportion
 * to the frequency is a clock that runs fast or slow, so the samples are also read at other times.
 */
final class Turning {
    private final Segments source;
    private final int length;
    private final Periodogram copy;
    /** The samples of three segments in a row, each at its number modulo three. */
    private final float[][][] recent;

    private final float[][] resampled;
    private @Nullable Resampler resampler;

    Turning(Segments source) {
        this.source = source;
        length = source.length();
        copy = new Periodogram(length, source.count(), source.frame().window());
        recent = new float[3][2][length];
        resampled = new float[2][length];
    }

    /**
     * Returns the copy, which is valid until the next call.
     *
     * @param scaling that of the path, or a uniform one where the difference does not matter
     * @param fixed tones that are lifted out before, and with {@code putBack} added again afterwards
     */
    Segments turned(Path path, Scaling scaling, FixedTones fixed, boolean putBack) {
        copy.clear();
        load(0, fixed);
        for (int s = 0; s < source.count(); s++) {
            load(s + 1, fixed);
            double[] rates = new double[path.stepsPerSegment() + 1];
            for (int i = 0; i < rates.length; i++) {
                double offset = path.at(source.start(s) + (double) i / path.stepsPerSegment());
                rates[i] = offset / (1 + scaling.perBin() * offset);
            }
            float[][] samples = scaling.isUniform() ? recent[s % 3] : resample(s, rates, scaling.perBin());
            int zero = length / 2;
            turn(samples, rates, -2 * Math.PI / length * scaling.at(zero));
            if (putBack) {
                fixed.putBack(s, samples[0], samples[1]);
            }
            copy.skipTo(Math.round(source.start(s) * length));
            copy.add(samples[0], samples[1], 0, length);
        }
        return new Segments(copy);
    }

    private void load(int segment, FixedTones fixed) {
        if (segment < source.count()) {
            float[][] samples = recent[segment % 3];
            source.samples(segment, samples);
            fixed.lift(segment, samples[0], samples[1]);
        }
    }

    private float @Nullable [][] neighbour(int segment, int direction) {
        int other = segment + direction;
        boolean adjoins = other >= 0
                && other < source.count()
                && Math.round(Math.abs(source.start(other) - source.start(segment)) * length) == length;
        return adjoins ? recent[other % 3] : null;
    }

    private int node(int index, double[] rates) {
        return (int) ((long) index * length / (rates.length - 1));
    }

    /** Returns the integral of the rates up to the first sample, from where it has as much before it as after. */
    private double firstIntegral(double[] rates) {
        double total = 0;
        for (int i = 0; i + 1 < rates.length; i++) {
            total += (rates[i] + rates[i + 1]) / 2 * (node(i + 1, rates) - node(i, rates));
        }
        return -total / 2;
    }

    private float[][] resample(int segment, double[] rates, double perBin) {
        Resampler reader = resampler == null ? new Resampler(length) : resampler;
        resampler = reader;
        reader.load(neighbour(segment, -1), recent[segment % 3], neighbour(segment, 1));
        double integral = firstIntegral(rates);
        for (int i = 0; i + 1 < rates.length; i++) {
            int from = node(i, rates);
            int to = node(i + 1, rates);
            double change = (rates[i + 1] - rates[i]) / (to - from);
            for (int n = from; n < to; n++) {
                reader.read(n - perBin * integral, resampled, n);
                integral += rates[i] + (n - from + 0.5) * change;
            }
        }
        return resampled;
    }

    private void turn(float[][] samples, double[] rates, double radPerBin) {
        double phaseRad = radPerBin * firstIntegral(rates);
        for (int i = 0; i + 1 < rates.length; i++) {
            int from = node(i, rates);
            int to = node(i + 1, rates);
            double rate = radPerBin * rates[i];
            double endRate = radPerBin * rates[i + 1];
            sweep(samples[0], samples[1], from, to, phaseRad, rate, (endRate - rate) / (to - from));
            phaseRad += (rate + endRate) / 2 * (to - from);
        }
    }

    private static void sweep(float[] re, float[] im, int from, int to, double phaseRad, double rate, double change) {
        double cos = Math.cos(phaseRad);
        double sin = Math.sin(phaseRad);
        double stepCos = Math.cos(rate + change / 2);
        double stepSin = Math.sin(rate + change / 2);
        double changeCos = Math.cos(change);
        double changeSin = Math.sin(change);
        for (int n = from; n < to; n++) {
            double x = re[n];
            re[n] = (float) (x * cos - im[n] * sin);
            im[n] = (float) (x * sin + im[n] * cos);
            double oldCos = cos;
            cos = oldCos * stepCos - sin * stepSin;
            sin = oldCos * stepSin + sin * stepCos;
            double oldStep = stepCos;
            stepCos = oldStep * changeCos - stepSin * changeSin;
            stepSin = oldStep * changeSin + stepSin * changeCos;
        }
    }
}
