package ionlines.dsp;

import ionlines.linalg.Matrices;
import java.util.Optional;

/**
 * A constant in the source's samples that outweighs their swing. It would use up the range of the search, leak through
 * the window, and hide pulses. After the mixer it is a tone at a known place.
 *
 * @param bin where the source's zero frequency lies
 * @param re its amplitude at the frame's start, with {@code im}
 */
public record Offset(double bin, double re, double im) {
    /** No window's main lobe reaches further. */
    private static final int LOBE_BINS = 5;

    /** Returns the frame's offset, if that is most of its power. */
    public static Optional<Offset> ifLarge(Periodogram frame, double bin) {
        int length = frame.length();
        if (bin < 0 || bin > length) {
            return Optional.empty();
        }
        double[] power = frame.power();
        double half = Matrices.sum(power, 0, length) / 2;
        double near = 0;
        for (int k = -LOBE_BINS; k <= LOBE_BINS; k++) {
            near += power[Math.floorMod(Math.round(bin) + k, length)];
        }
        return near > half
                ? Optional.of(measured(frame, bin)).filter(offset -> offset.power() > half)
                : Optional.empty();
    }

    /** A window keeps the lines out of the mean. */
    private static Offset measured(Periodogram frame, double bin) {
        double[] taper = Window.HANN.samples(frame.length());
        double scale = 1 / (Matrices.sum(taper, 0, taper.length) * frame.averages());
        double re = 0;
        double im = 0;
        for (int s = 0; s < frame.averages(); s++) {
            float[][] samples = frame.bins().samples(s);
            for (int n = 0; n < taper.length; n++) {
                double rad = phaseRad(frame, bin, s, n);
                re += taper[n] * (samples[0][n] * Math.cos(rad) + samples[1][n] * Math.sin(rad));
                im += taper[n] * (samples[1][n] * Math.cos(rad) - samples[0][n] * Math.sin(rad));
            }
        }
        return new Offset(bin, scale * re, scale * im);
    }

    private static double phaseRad(Periodogram frame, double bin, int segment, int sample) {
        int zero = frame.length() / 2;
        return 2 * Math.PI * (bin - zero) * (frame.bins().start(segment) + (double) sample / frame.length());
    }

    public double power() {
        return re * re + im * im;
    }

    /** Adds a multiple of it to a frame's samples. */
    public void addTo(Periodogram frame, double factor) {
        for (int s = 0; s < frame.averages(); s++) {
            float[][] samples = frame.bins().samples(s);
            for (int n = 0; n < frame.length(); n++) {
                double rad = phaseRad(frame, bin, s, n);
                samples[0][n] += (float) (factor * (re * Math.cos(rad) - im * Math.sin(rad)));
                samples[1][n] += (float) (factor * (re * Math.sin(rad) + im * Math.cos(rad)));
            }
            frame.bins().renew(s, samples[0], samples[1], 0);
        }
        frame.sumAgain();
    }
}
