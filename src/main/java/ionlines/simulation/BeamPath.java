package ionlines.simulation;

import java.util.SplittableRandom;

/** Shifts the beam's samples by the motion that all its lines share. */
final class BeamPath {
    private final Drift drift;
    private final double centerHz;
    private final double sampleRateHz;
    private final SplittableRandom random;
    /** White noise that has passed one pole, and then another: a field cannot jump. */
    private double drive;

    private double wander;
    private double shiftHz;
    private double phaseRad;

    BeamPath(SimulationSettings settings, SplittableRandom random) {
        this.random = random;
        drift = settings.drift();
        centerHz = settings.centerHz();
        sampleRateHz = settings.sampleRateHz();
        shiftHz = centerHz * drift.coolingOffset();
    }

    /** Returns the latest shift. */
    double shiftHz() {
        return shiftHz;
    }

    /** Takes the next samples. The shift is held over the call. */
    void applyTo(double[] re, double[] im, long firstIndex) {
        double share = -Math.expm1(-re.length / sampleRateHz / drift.wanderS());
        drive += 2 * drift.wander() * Math.sqrt(share) * random.nextGaussian() - share * drive;
        wander += share * (drive - wander);
        double timeS = (firstIndex + re.length / 2.0) / sampleRateHz;
        shiftHz = centerHz
                * (wander + drift.rampPerS() * timeS + drift.coolingOffset() * Math.exp(-timeS / drift.coolingS()));
        double stepRad = 2 * Math.PI * shiftHz / sampleRateHz;
        double cos = Math.cos(phaseRad);
        double sin = Math.sin(phaseRad);
        double stepCos = Math.cos(stepRad);
        double stepSin = Math.sin(stepRad);
        for (int i = 0; i < re.length; i++) {
            double x = re[i];
            re[i] = x * cos - im[i] * sin;
            im[i] = x * sin + im[i] * cos;
            double nextCos = cos * stepCos - sin * stepSin;
            sin = cos * stepSin + sin * stepCos;
            cos = nextCos;
        }
        phaseRad = (phaseRad + stepRad * re.length) % (2 * Math.PI);
    }
}
