package ionlines.simulation;

import java.util.SplittableRandom;

/** White amplifier noise plus the resonator's own, which is white noise through one complex pole. */
final class ResonatorNoise {
    private final SplittableRandom random;
    private final double whiteSigma;
    private final double driveSigma;
    private final double poleRe;
    private final double poleIm;
    private double stateRe;
    private double stateIm;

    ResonatorNoise(SimulationSettings settings, SplittableRandom random) {
        this.random = random;
        whiteSigma = Math.sqrt(settings.noiseDensity() * settings.sampleRateHz() / 2);
        double radius = Math.exp(-Math.PI * settings.resonatorWidthHz() / settings.sampleRateHz());
        double angleRad = 2 * Math.PI * (settings.resonatorHz() - settings.centerHz()) / settings.sampleRateHz();
        poleRe = radius * Math.cos(angleRad);
        poleIm = radius * Math.sin(angleRad);
        driveSigma = whiteSigma * Math.sqrt(settings.resonatorHeight()) * (1 - radius);
        double steadySigma = driveSigma / Math.sqrt(1 - radius * radius);
        stateRe = steadySigma * random.nextGaussian();
        stateIm = steadySigma * random.nextGaussian();
    }

    void fill(double[] re, double[] im) {
        for (int i = 0; i < re.length; i++) {
            double nextRe = poleRe * stateRe - poleIm * stateIm + driveSigma * random.nextGaussian();
            stateIm = poleRe * stateIm + poleIm * stateRe + driveSigma * random.nextGaussian();
            stateRe = nextRe;
            re[i] = stateRe + whiteSigma * random.nextGaussian();
            im[i] = stateIm + whiteSigma * random.nextGaussian();
        }
    }
}
