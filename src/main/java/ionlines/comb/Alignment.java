package ionlines.comb;

import ionlines.dsp.Fft;
import org.hipparchus.complex.Complex;

/**
 * The shift that brings a template into step with measured harmonics.
 *
 * @param turns how much later the measured pulses come, in periods
 * @param match Re Σ product(k) · exp(2πik · turns), at that shift
 */
record Alignment(double turns, double match) {
    /** Six points to a period of the highest harmonic that is used. */
    private static final int GRID = 512;

    private static final Fft FFT = new Fft(GRID);

    /**
     * Finds the best shift.
     *
     * @param products from index 1 on, each harmonic's weight times its value times the conjugate of the template's
     * @param eitherSign whether the pulses may be upside down
     */
    static Alignment of(Complex[] products, boolean eitherSign) {
        double[] grid = new double[2 * GRID];
        for (int k = 1; k < products.length; k++) {
            grid[2 * k] = products[k].getReal();
            grid[2 * k + 1] = -products[k].getImaginary();
        }
        FFT.forward(grid);
        int best = 0;
        for (int i = 1; i < GRID; i++) {
            boolean better =
                    eitherSign ? Math.abs(grid[2 * i]) > Math.abs(grid[2 * best]) : grid[2 * i] > grid[2 * best];
            best = better ? i : best;
        }
        double turns = (double) best / GRID;
        double match = 0;
        for (int round = 0; round < 2; round++) {
            double slope = 0;
            double bend = 0;
            match = 0;
            Complex step = Spectra.turned(turns);
            Complex turn = Complex.ONE;
            for (int k = 1; k < products.length; k++) {
                turn = turn.multiply(step);
                Complex term = products[k].multiply(turn);
                match += term.getReal();
                slope += k * term.getImaginary();
                bend += k * k * term.getReal();
            }
            turns -= bend == 0 ? 0 : Math.max(-1.0 / GRID, Math.min(1.0 / GRID, slope / bend / (2 * Math.PI)));
        }
        return new Alignment(turns, match);
    }
}
