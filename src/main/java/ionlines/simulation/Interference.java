package ionlines.simulation;

import java.util.SplittableRandom;

/** Adds the {@link Faults} that act on samples: pulses, an offset, and a mixer's mirror image. */
final class Interference {
    private final Faults faults;
    private final SplittableRandom random;
    private final double meanSamples;
    private final double poleRe;
    private final double poleIm;
    private double untilPulse;
    private double ringRe;
    private double ringIm;

    Interference(SimulationSettings settings, SplittableRandom random) {
        faults = settings.faults();
        this.random = random;
        meanSamples = settings.sampleRateHz() / faults.pulsesPerS();
        untilPulse = meanSamples * random.nextExponential();
        double radius = Math.exp(-1 / (faults.pulseS() * settings.sampleRateHz()));
        double angleRad = 2 * Math.PI * (settings.resonatorHz() - settings.centerHz()) / settings.sampleRateHz();
        poleRe = radius * Math.cos(angleRad);
        poleIm = radius * Math.sin(angleRad);
    }

    void applyTo(double[] re, double[] im) {
        double mirror = Math.sqrt(faults.mirrorShare());
        for (int i = 0; i < re.length; i++) {
            // Numbers near the smallest double are very slow.
            double next = Math.abs(ringRe) + Math.abs(ringIm) < 1e-30 ? 0 : ringRe * poleRe - ringIm * poleIm;
            ringIm = next == 0 ? 0 : ringRe * poleIm + ringIm * poleRe;
            ringRe = next;
            if (--untilPulse < 0) {
                ringRe += faults.pulseHeight();
                untilPulse = meanSamples * random.nextExponential();
            }
            re[i] = (re[i] + ringRe) * (1 + mirror) + faults.offset();
            im[i] = (im[i] + ringIm) * (1 - mirror);
        }
    }
}
