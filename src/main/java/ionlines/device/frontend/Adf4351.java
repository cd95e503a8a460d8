package ionlines.device.frontend;

/**
 * The dividers that make an ADF4351 synthesiser give a frequency, and its register words.
 *
 * @param counter R, which divides the reference down to the phase detector
 * @param dividerLog2 the output is the VCO over two to this power
 * @param powerStep 0 to 3, for -4, -1, +2 and +5 dBm
 */
public record Adf4351(
        double referenceHz, int counter, int integer, int fraction, int modulus, int dividerLog2, int powerStep) {
    public static final double MIN_HZ = 34.375e6;
    public static final double MAX_HZ = 4400e6;
    public static final double MIN_REFERENCE_HZ = 10e6;
    public static final double MAX_REFERENCE_HZ = 250e6;

    private static final double MIN_VCO_HZ = 2200e6;
    /** Keeps INT at 75 or more, as the 8/9 prescaler needs, and the band-select divider within its 8 bits. */
    private static final double MAX_DETECTOR_HZ = 29e6;

    private static final double MAX_BAND_SELECT_HZ = 125e3;
    private static final int MAX_MODULUS = 4095;

    /** Returns the setting that comes nearest, with the smallest modulus that does. */
    public static Adf4351 tune(double referenceHz, double outputHz, int powerStep) {
        if (outputHz < MIN_HZ
                || outputHz > MAX_HZ
                || referenceHz < MIN_REFERENCE_HZ
                || referenceHz > MAX_REFERENCE_HZ) {
            throw new IllegalArgumentException(
                    "the ADF4351 cannot make " + outputHz + " Hz from " + referenceHz + " Hz");
        }
        int dividerLog2 = 0;
        while (Math.scalb(outputHz, dividerLog2) < MIN_VCO_HZ) {
            dividerLog2++;
        }
        int counter = (int) Math.ceil(referenceHz / MAX_DETECTOR_HZ);
        double detectorHz = referenceHz / counter;
        double vcoHz = Math.scalb(outputHz, dividerLog2);
        int bestModulus = 2;
        long bestSteps = 0;
        double bestErrorHz = Double.POSITIVE_INFINITY;
        for (int modulus = 2; modulus <= MAX_MODULUS; modulus++) {
            double stepHz = detectorHz / modulus;
            // The VCO's range binds before the nearest step does.
            double nearest = Math.min(Math.floor(MAX_HZ / stepHz + 1e-9), Math.rint(vcoHz / stepHz));
            long steps = (long) Math.max(Math.ceil(MIN_VCO_HZ / stepHz - 1e-9), nearest);
            double errorHz = Math.abs(stepHz * steps - vcoHz);
            if (errorHz < bestErrorHz - 1e-4) {
                bestErrorHz = errorHz;
                bestModulus = modulus;
                bestSteps = steps;
            }
        }
        return new Adf4351(
                referenceHz,
                counter,
                (int) (bestSteps / bestModulus),
                (int) (bestSteps % bestModulus),
                bestModulus,
                dividerLog2,
                powerStep);
    }

    /** Returns the frequency that really comes out. */
    public double outputHz() {
        return Math.scalb(
                referenceHz * ((double) integer * modulus + fraction) / ((double) counter * modulus), -dividerLog2);
    }

    /** Returns R5 down to R0, the order in which they must be written. */
    int[] words() {
        int bandSelect = (int) Math.ceil(referenceHz / counter / MAX_BAND_SELECT_HZ);
        int integerLockDetect = fraction == 0 ? 3 << 7 : 0;
        return new int[] {
            // digital lock detect on the LD pin
            1 << 22 | 3 << 19 | 5,
            // feedback from the VCO; muted until locked; output on
            1 << 23 | dividerLog2 << 20 | bandSelect << 12 | 1 << 10 | 1 << 5 | powerStep << 3 | 4,
            150 << 3 | 3,
            // digital lock detect on MUXOUT; the divider is buffered; 2.5 mA; positive polarity
            6 << 26 | counter << 14 | 1 << 13 | 7 << 9 | integerLockDetect | 1 << 6 | 2,
            // prescaler 8/9; phase 1
            1 << 27 | 1 << 15 | modulus << 3 | 1,
            integer << 15 | fraction << 3
        };
    }
}
