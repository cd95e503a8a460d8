package ionlines.dsp;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;

/** Shifts a frequency to zero. The phase is a function of the sample index alone, so it cannot drift. */
final class Mixer {
    /** Samples per run; one call must stay within one run. */
    static final int RUN = 2048;

    private final Kernels kernels;
    /** Phase step per sample, in 2⁻⁶⁴ turns: 1e12 samples gather under 3e-8 turns of error. */
    private final long step;

    private final double gain;
    private final float[] cos = new float[RUN + Kernels.SLACK];
    private final float[] sin = new float[RUN + Kernels.SLACK];

    Mixer(Kernels kernels, double frequencyHz, double sampleRateHz, double gain) {
        this.kernels = kernels;
        this.gain = gain;
        step = new BigDecimal(-frequencyHz)
                .multiply(new BigDecimal(BigInteger.ONE.shiftLeft(64)))
                .divide(new BigDecimal(sampleRateHz), 0, RoundingMode.HALF_EVEN)
                .toBigInteger()
                .longValue();
        for (int i = 0; i < RUN; i++) {
            cos[i] = (float) Math.cos(phaseRad(i));
            sin[i] = (float) Math.sin(phaseRad(i));
        }
    }

    private double phaseRad(long index) {
        long turns = step * index; // overflow is the wrap of the phase
        return turns * 0x1p-63 * Math.PI;
    }

    boolean isIdle() {
        return step == 0 && gain == 1;
    }

    void mix(float[] re, float[] im, int count, long firstIndex) {
        if (isIdle()) {
            return;
        }
        int tableAt = (int) (firstIndex % RUN);
        double runRad = phaseRad(firstIndex - tableAt);
        kernels.mix(
                re, im, count, cos, sin, tableAt, (float) (gain * Math.cos(runRad)), (float) (gain * Math.sin(runRad)));
    }
}
