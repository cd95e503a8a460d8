package ionlines.denoise;

import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The leading edge of a denoised pulse.
 *
 * @param onsetSamples where the line through the edge's 10% and 90% points leaves the baseline
 * @param fallSamples the time between those points
 * @param height negative for a pulse that dives
 */
public record PulseTiming(double onsetSamples, double fallSamples, double height) {
    /** Times the largest pulse, of either sign. The first tenth of the record must be baseline. */
    public static Optional<PulseTiming> of(double[] samples, Denoiser denoiser) {
        return standingOut(samples, denoiser, 0);
    }

    /** The same, if the pulse is higher than so many standard deviations of the noise that was taken out. */
    public static Optional<PulseTiming> standingOut(double[] samples, Denoiser denoiser, double sigmas) {
        Denoiser.Result denoised = denoiser.apply(samples);
        double[] curve = denoised.values();
        double baseline =
                Arrays.stream(curve, 0, (curve.length + 9) / 10).average().orElse(0);
        int summit = IntStream.range(0, curve.length)
                .boxed()
                .max(Comparator.comparingDouble(i -> Math.abs(curve[i] - baseline)))
                .orElse(-1);
        if (summit < 0
                || Math.abs(curve[summit] - baseline)
                        <= Math.max(sigmas * denoised.noiseSigma(), 1e-12 * Math.abs(baseline))) {
            return Optional.empty();
        }
        double height = curve[summit] - baseline;
        Arrays.setAll(curve, i -> (curve[i] - baseline) / height);
        double begin = Crossing.from(curve, summit, -1, 0.1);
        double fall = Crossing.from(curve, summit, -1, 0.9) - begin;
        return fall > 0 ? Optional.of(new PulseTiming(begin - fall / 8, fall, height)) : Optional.empty();
    }
}
