package ionlines.comb;

import ionlines.linalg.Matrices;

/**
 * The mean area of a bunch's pulses at one pickup, in the signal's unit times periods. It takes no shape for granted: in
 * each period, the signal near the two teeth is summed, over the level of the rest.
 */
record PulseArea(double value, double sigma) {
    /** A peak's width tells that of the pulses in the middle of the shot. This many cover them at its end too. */
    private static final double REACH_WIDTHS = 2.5;
    /** In periods. The rest of a period must show the level. */
    private static final double MOST_REACH = 0.18;

    /** Takes a rough full width of the pulses, in samples. */
    static PulseArea of(double[] signal, Comb comb, int pickup, double frequency, double roughWidth) {
        double period = 1 / frequency;
        double reach = Math.min(MOST_REACH * period, REACH_WIDTHS * roughWidth + 1);
        double gap = Math.IEEEremainder(comb.toothPhase(pickup, 1) - comb.toothPhase(pickup, 0), 1);
        double phase = comb.toothPhase(pickup, gap < 0 ? 1 : 0);
        double apart = Math.abs(gap) * period;
        double sum = 0;
        double steps = 0;
        double last = 0;
        int count = 0;
        // A period begins in the middle of the longer pause, so that a level that slopes does no harm.
        double lead = (period - apart) / 2;
        for (double turn = Math.ceil((comb.firstSample(signal.length) + lead) * frequency - phase);
                (turn + phase + 1) * period - lead < signal.length;
                turn++) {
            double first = (turn + phase) * period;
            int from = (int) (first - lead);
            int to = (int) (first - lead + period);
            int firstEnd = (int) Math.ceil(first + Math.min(reach, apart / 2));
            int firstStart = (int) Math.ceil(first - reach);
            int secondStart = (int) Math.ceil(first + Math.max(apart - reach, apart / 2));
            int secondEnd = (int) Math.ceil(first + apart + reach);
            double near = Matrices.sum(signal, firstStart, firstEnd) + Matrices.sum(signal, secondStart, secondEnd);
            double far = Matrices.sum(signal, from, firstStart)
                    + Matrices.sum(signal, firstEnd, secondStart)
                    + Matrices.sum(signal, secondEnd, to);
            int nearCount = firstEnd - firstStart + secondEnd - secondStart;
            double area = (near - far * nearCount / Math.max(1, to - from - nearCount)) * frequency / 2;
            // Steps from one period to the next show the noise, and not the bunch's decay.
            steps += count > 0 ? (area - last) * (area - last) : 0;
            sum += area;
            last = area;
            count++;
        }
        return new PulseArea(sum / Math.max(1, count), Math.sqrt(steps / 2 / Math.max(1, count * (count - 1.0))));
    }
}
