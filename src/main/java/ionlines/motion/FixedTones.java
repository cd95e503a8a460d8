package ionlines.motion;

import ionlines.dsp.Segments;
import ionlines.dsp.Window;
import ionlines.linalg.Matrices;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Tones that stay in place while the beam moves. They are lifted out of the samples while those are turned. */
final class FixedTones {
    static final int MAX_TONES = 64;
    /** A tone is all within two bins of its peak, and three bins away it has under this share of its height. */
    private static final double SKIRT_SHARE = 0.1;

    private static final double PEAK_SIGMAS = 5;
    private static final double FIXED_NATS = 8;

    /** A narrow peak, and the power of its three bins in each segment before anything was turned. */
    private record Peak(int bin, double position, double[][] powers) {}

    private record Tone(double position, double[] re, double[] im) {}

    private final Segments segments;
    private final List<Peak> peaks = new ArrayList<>();
    private final List<Tone> tones = new ArrayList<>();
    private double[] window = {};

    /** Notes the narrow peaks of a frame that has not been turned. */
    FixedTones(Segments segments, double[] floor) {
        this.segments = segments;
        double[] power = segments.meanPower();
        double noise = PEAK_SIGMAS / Math.sqrt(segments.count());
        IntStream.range(3, power.length - 3)
                .filter(k -> power[k] > (1 + noise) * floor[k] && power[k] > power[k - 1] && power[k] >= power[k + 1])
                .filter(k -> Math.min(power[k - 3], power[k + 3]) < (1 + noise) * floor[k] + SKIRT_SHARE * power[k])
                .boxed()
                .sorted(Comparator.comparingDouble(k -> -power[k] / floor[k]))
                .limit(MAX_TONES)
                .forEach(k -> peak(k, floor[k]).ifPresent(peaks::add));
    }

    /** Takes the tones that were picked in other segments of the same time. */
    FixedTones(Segments segments, List<Double> positions) {
        this.segments = segments;
        positions.forEach(this::add);
    }

    /** The segments have a window of their own, which may show nothing where that of the frame shows a side lobe. */
    private Optional<Peak> peak(int bin, double floor) {
        double[][] powers = new double[3][];
        double[] amplitudes = new double[3];
        for (int i = 0; i < 3; i++) {
            powers[i] = segments.power(bin + i - 1);
            amplitudes[i] =
                    Math.sqrt(Math.max(0, Matrices.sum(powers[i], 0, segments.count()) / segments.count() - floor));
        }
        // Exact for a tone under a Hann window.
        double offset = 2 * (amplitudes[2] - amplitudes[0]) / (amplitudes[0] + 2 * amplitudes[1] + amplitudes[2]);
        return amplitudes[1] > 0 ? Optional.of(new Peak(bin, bin + offset, powers)) : Optional.empty();
    }

    /** Picks the peaks that a steady power explains better than the aligned spectrum does, moving along the path. */
    boolean pick(Path path, double[] aligned) {
        for (Peak peak : peaks) {
            double nats = 0;
            for (int i = 0; i < 3; i++) {
                double[] powers = peak.powers()[i];
                double mean = Arrays.stream(powers).average().orElseThrow();
                for (int s = 0; s < powers.length; s++) {
                    double offset = path.scaling().at(peak.bin()) * path.at(segments.start(s) + 0.5);
                    double moving = between(aligned, peak.bin() + i - 1 - offset);
                    nats += (Math.log(moving / mean) + powers[s] / moving - 1) / 2;
                }
            }
            if (nats > FIXED_NATS && isSteady(peak.powers()[1])) {
                add(peak.position());
            }
        }
        return !tones.isEmpty();
    }

    private void add(double position) {
        window = tones.isEmpty() ? Window.HANN.samples(segments.length()) : window;
        tones.add(new Tone(position, new double[segments.count()], new double[segments.count()]));
    }

    /** A moving line leaves peaks where it lingers, but is there for a part of the time only. */
    private static boolean isSteady(double[] powers) {
        double[] sorted = powers.clone();
        Arrays.sort(sorted);
        return sorted[sorted.length / 4] > sorted[sorted.length * 3 / 4] / 8;
    }

    /** A parabola through the logarithms, which suits a windowed peak. */
    private static double between(double[] power, double position) {
        int k = (int) Math.max(1, Math.min(power.length - 2, Math.round(position)));
        double x = Math.max(-1, Math.min(1, position - k));
        return power[k]
                * Math.pow(power[k + 1] / power[k], x * (x + 1) / 2)
                * Math.pow(power[k - 1] / power[k], x * (x - 1) / 2);
    }

    List<Double> positions() {
        return tones.stream().map(Tone::position).toList();
    }

    /** Subtracts the picked tones from a segment that is not turned. The window keeps other lines out of them. */
    void lift(int segment, float[] re, float[] im) {
        for (Tone tone : tones) {
            tone.re()[segment] = 0;
            tone.im()[segment] = 0;
            double stepCos = Math.cos(rate(tone));
            double stepSin = Math.sin(rate(tone));
            double cos = 2.0 / re.length;
            double sin = 0;
            for (int n = 0; n < re.length; n++) {
                tone.re()[segment] += window[n] * (re[n] * cos + im[n] * sin);
                tone.im()[segment] += window[n] * (im[n] * cos - re[n] * sin);
                double old = cos;
                cos = old * stepCos - sin * stepSin;
                sin = old * stepSin + sin * stepCos;
            }
            add(tone, -1, segment, re, im);
        }
    }

    void putBack(int segment, float[] re, float[] im) {
        tones.forEach(tone -> add(tone, 1, segment, re, im));
    }

    private double rate(Tone tone) {
        int zero = segments.length() / 2;
        return 2 * Math.PI * (tone.position() - zero) / segments.length();
    }

    private void add(Tone tone, double sign, int segment, float[] re, float[] im) {
        double stepCos = Math.cos(rate(tone));
        double stepSin = Math.sin(rate(tone));
        double x = sign * tone.re()[segment];
        double y = sign * tone.im()[segment];
        for (int n = 0; n < re.length; n++) {
            re[n] += (float) x;
            im[n] += (float) y;
            double old = x;
            x = old * stepCos - y * stepSin;
            y = old * stepSin + y * stepCos;
        }
    }
}
