package ionlines.dsp;

/** Designs the decimator's filters: half-bands for a factor of two, and by Kaiser's window method for others. */
final class LowPass {
    /** Well past the 80 dB promised, because a stage's aliases add and a resonator's noise is not flat. */
    private static final double STOP_DB = 88;

    private static final double BETA = 0.1102 * (STOP_DB - 8.7);
    private static final int MEASURED_UP_TO_TAPS = 400;

    private LowPass() {}

    /**
     * Returns symmetric taps of unit gain that keep all that would fold into the pass band out of it. For a factor of
     * two they form a half-band filter of 4K - 1 taps, with K even as the kernels want it.
     *
     * @param passCycles edge of the pass band, in cycles per input sample
     */
    static float[] design(int factor, double passCycles) {
        if (factor == 2) {
            return halfBand(passCycles);
        }
        double stopCycles = 1.0 / factor - passCycles;
        int half = (int) Math.ceil((STOP_DB - 7.95) / (14.36 * (stopCycles - passCycles)) / 2);

        // Kaiser's length formula runs short for few taps, so those filters are measured.
        float[] taps = windowedSinc(half, factor);
        while (taps.length < MEASURED_UP_TO_TAPS && worstAliasDb(taps, factor, passCycles) > 4 - STOP_DB) {
            taps = windowedSinc(++half, factor);
        }
        return taps;
    }

    private static float[] halfBand(double passCycles) {
        for (int nodes = 2; ; nodes += 2) {
            float[] taps = HalfBand.taps(nodes, passCycles);
            if (worstAliasDb(taps, 2, passCycles) <= -STOP_DB) {
                return taps;
            }
        }
    }

    private static float[] windowedSinc(int half, int factor) {
        float[] taps = new float[2 * half + 1];
        double sides = 0;
        for (int i = 1; i <= half; i++) {
            double sinc = Math.sin(Math.PI * i / factor) / (Math.PI * i);
            taps[half + i] = (float) (sinc * Window.kaiserAt(i / (half + 0.5), BETA));
            sides += 2 * taps[half + i];
        }

        taps[half] = 1f / factor;
        for (int i = 1; i <= half; i++) {
            taps[half + i] *= (float) ((1 - 1.0 / factor) / sides);
            taps[half - i] = taps[half + i];
        }
        return taps;
    }

    private static double worstAliasDb(float[] taps, int factor, double passCycles) {
        double worst = 0;
        for (int image = 1; image <= factor / 2; image++) {
            for (int step = -64; step <= 64; step++) {
                double cycles = (double) image / factor + passCycles * step / 64;
                double gain = 0;
                for (int i = 0; i < taps.length; i++) {
                    gain += taps[i] * Math.cos(Math.PI * cycles * (2 * i - taps.length + 1));
                }
                worst = Math.max(worst, Math.abs(gain));
            }
        }
        return 20 * Math.log10(worst);
    }
}
