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
    private final Phasors phasors = new Phasors(RUN + Kernels.SLACK);

    Mixer(Kernels kernels, double frequencyHz, double sampleRateHz, double gain) {
        this.kernels = kernels;
        this.gain = gain;
        step = new BigDecimal(-frequencyHz)
                .multiply(new BigDecimal(BigInteger.ONE.shiftLeft(64)))
                .divide(new BigDecimal(sampleRateHz), 0, RoundingMode.HALF_EVEN)
                .toBigInteger()
                .longValue();
        for (int i = 0; i < RUN; i++) {
            phasors.cos[i] = (float) Math.cos(phaseRad(i));
            phasors.sin[i] = (float) Math.sin(phaseRad(i));
        }
    }

    private double phaseRad(long index) {
        long phase = step * index; // overflow is its wrap
        return phase * 0x1p-63 * Math.PI;
    }

    boolean isIdle() {
        return step == 0 && gain == 1;
    }

    /** The output has the kernels' slack; the input need not. */
    void mix(float[] re, float[] im, int from, int count, long firstIndex, float[] outRe, float[] outIm) {
        boolean direct = !isIdle() && from + count + Kernels.SLACK <= Math.min(re.length, im.length);
        if (!direct) {
            System.arraycopy(re, from, outRe, 0, count);
            System.arraycopy(im, from, outIm, 0, count);
        }
        if (!isIdle()) {
            phasors.at = (int) (firstIndex % RUN);
            double runRad = phaseRad(firstIndex - phasors.at);
            phasors.rotorRe = (float) (gain * Math.cos(runRad));
            phasors.rotorIm = (float) (gain * Math.sin(runRad));
            kernels.mix(direct ? re : outRe, direct ? im : outIm, direct ? from : 0, count, phasors, outRe, outIm);
        }
    }
}
