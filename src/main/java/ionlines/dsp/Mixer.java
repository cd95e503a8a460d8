package ionlines.dsp;

import ionlines.kernels.Kernels;
import ionlines.kernels.Outlet;
import ionlines.kernels.Phasors;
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

    private final boolean complex;
    private final double gain;
    private final float[][] padded = new float[2][RUN + Kernels.SLACK];
    private final Phasors phasors = new Phasors(RUN + Kernels.SLACK);

    /** Real input is scaled by √2, so that a tone keeps its power although its mirror image is dropped. */
    Mixer(Kernels kernels, double frequencyHz, double sampleRateHz, boolean complex) {
        this.kernels = kernels;
        this.complex = complex;
        gain = complex ? 1 : Math.sqrt(2);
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
        return step == 0 && complex;
    }

    /** The output has the kernels' slack; the input need not. */
    void mix(float[] re, float[] im, int from, int count, long firstIndex, Outlet outRe, Outlet outIm) {
        if (from + count + Kernels.SLACK > Math.min(re.length, im.length) && count % Kernels.SLACK != 0) {
            System.arraycopy(re, from, padded[0], 0, count);
            System.arraycopy(im, from, padded[1], 0, count);
            mix(padded[0], padded[1], 0, count, firstIndex, outRe, outIm);
            return;
        }
        phasors.at = (int) (firstIndex % RUN);
        double runRad = phaseRad(firstIndex - phasors.at);
        phasors.rotorRe = (float) (gain * Math.cos(runRad));
        phasors.rotorIm = (float) (gain * Math.sin(runRad));
        if (complex) {
            kernels.mix(re, im, from, count, phasors, outRe, outIm);
        } else {
            kernels.mixReal(re, from, count, phasors, outRe, outIm);
        }
    }
}
