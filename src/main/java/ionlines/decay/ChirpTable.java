package ionlines.decay;

import ionlines.linalg.Matrices;

/**
 * Matched filters for all straight paths near a guess. Their sums are kept as they run, which gives the filters for
 * ions that are lost or jump at no further cost.
 */
final class ChirpTable {
    private static final int BLOCKS = 32;
    private static final int BIN_STEPS = 24;
    private static final double STEP_BINS = 0.5;
    private static final int DRIFT_STEPS = 8;
    private static final double STEP_DRIFT_BINS = 2;
    private static final int COLUMNS = 2 * BIN_STEPS + 1;

    /** Ions that lie further apart than so many steps are found one after the other. */
    private static final int PAIR_STEPS = 6;

    /** The phase of each column in each block, about the record's middle. */
    private static final double[][] COS = Matrices.zeros(BLOCKS, COLUMNS);

    private static final double[][] SIN = Matrices.zeros(BLOCKS, COLUMNS);

    static {
        for (int j = 0; j < BLOCKS; j++) {
            for (int f = 0; f < COLUMNS; f++) {
                COS[j][f] = Math.cos(2 * Math.PI * (f - BIN_STEPS) * STEP_BINS * fromMiddle(j));
                SIN[j][f] = Math.sin(2 * Math.PI * (f - BIN_STEPS) * STEP_BINS * fromMiddle(j));
            }
        }
    }

    /**
     * The best filter of one kind.
     *
     * @param time where it begins, ends or jumps
     * @param apartBins how far it jumps, or how far away the second of a pair is
     */
    record Match(Path path, double time, double apartBins, double nats) {}

    private final Path guess;
    private final double[][] re = Matrices.zeros(BLOCKS + 1, COLUMNS);
    private final double[][] im = Matrices.zeros(BLOCKS + 1, COLUMNS);
    private Match lasting;
    private Match early;
    private Match late;
    private Match jumping;
    private Match pair;

    /** The {@code signal} is in units of the noise, and has the straight {@code guess} taken out of its phase. */
    ChirpTable(double[] signal, Path guess) {
        this.guess = guess;
        lasting = new Match(guess, 1, 0, 0);
        early = lasting;
        late = lasting;
        jumping = lasting;
        pair = lasting;
        int samples = signal.length / 2;
        double[] blocks = new double[2 * BLOCKS];
        for (int m = 0; m < samples; m++) {
            int j = m * BLOCKS / samples;
            blocks[2 * j] += signal[2 * m] / samples;
            blocks[2 * j + 1] += signal[2 * m + 1] / samples;
        }
        for (int d = -DRIFT_STEPS; d <= DRIFT_STEPS; d++) {
            accumulate(blocks, d * STEP_DRIFT_BINS);
            findStretches(d * STEP_DRIFT_BINS);
        }
    }

    private static double fromMiddle(int block) {
        return (block + 0.5) / BLOCKS - 0.5;
    }

    private void accumulate(double[] blocks, double drift) {
        for (int j = 0; j < BLOCKS; j++) {
            double rad = Math.PI * drift * fromMiddle(j) * fromMiddle(j);
            double cos = Math.cos(rad);
            double sin = Math.sin(rad);
            double a = blocks[2 * j] * cos + blocks[2 * j + 1] * sin;
            double b = blocks[2 * j + 1] * cos - blocks[2 * j] * sin;
            addTurned(re[j], a, COS[j], b, SIN[j], re[j + 1]);
            addTurned(im[j], b, COS[j], -a, SIN[j], im[j + 1]);
        }
    }

    private static void addTurned(double[] before, double a, double[] cos, double b, double[] sin, double[] after) {
        for (int f = 0; f < after.length; f++) {
            after[f] = before[f] + a * cos[f] + b * sin[f];
        }
    }

    private void findStretches(double drift) {
        for (int j = 1; j <= BLOCKS; j++) {
            int first = strongest(0, j);
            double before = power(0, j, first);
            double time = (double) j / BLOCKS;
            if (j == BLOCKS) {
                lasting = better(lasting, first, drift, 1, 0, before / 2);
                findPair(first, drift);
                return;
            }
            int second = strongest(j, BLOCKS);
            double after = power(j, BLOCKS, second);
            early = better(early, first, drift, time, 0, before / (2 * time));
            late = better(late, second, drift, time, 0, after / (2 * (1 - time)));
            double both = Math.sqrt(before) + Math.sqrt(after);
            jumping = better(jumping, first, drift, time, second - first, both * both / 2);
        }
    }

    private double power(int from, int to, int f) {
        double a = re[to][f] - re[from][f];
        double b = im[to][f] - im[from][f];
        return a * a + b * b;
    }

    private int strongest(int from, int to) {
        double[] reFrom = re[from];
        double[] imFrom = im[from];
        double[] reTo = re[to];
        double[] imTo = im[to];
        // A short stretch is wide in frequency, so that every other column or fewer will do.
        int step = Math.min(4, BLOCKS / (to - from));
        int best = 0;
        double most = -1;
        for (int f = 0; f < COLUMNS; f += step) {
            double a = reTo[f] - reFrom[f];
            double b = imTo[f] - imFrom[f];
            if (a * a + b * b > most) {
                most = a * a + b * b;
                best = f;
            }
        }
        return best;
    }

    /** Least squares for two lasting ions that drift alike, and so beat in a way that looks like a jump or a loss. */
    private void findPair(int top, double drift) {
        double[] a = re[BLOCKS];
        double[] b = im[BLOCKS];
        for (int apart = 1; apart <= PAIR_STEPS; apart++) {
            double overlap = Math.sin(Math.PI * apart * STEP_BINS) / (Math.PI * apart * STEP_BINS);
            for (int f = Math.max(0, top - PAIR_STEPS); f <= top + 1 && f + apart < COLUMNS; f++) {
                int g = f + apart;
                double sum = power(0, BLOCKS, f) + power(0, BLOCKS, g) - 2 * overlap * (a[f] * a[g] + b[f] * b[g]);
                pair = better(pair, f, drift, 1, apart, sum / (2 * (1 - overlap * overlap)));
            }
        }
    }

    private Match better(Match known, int column, double drift, double time, int apartSteps, double nats) {
        if (nats <= known.nats()) {
            return known;
        }
        Path path = new Path(guess.bin() + (column - BIN_STEPS) * STEP_BINS - drift / 2, guess.drift() + drift);
        return new Match(path, time, apartSteps * STEP_BINS, nats);
    }

    Match lasting() {
        return lasting;
    }

    /** Returns the best stretch from the record's start on. */
    Match early() {
        return early;
    }

    /** Returns the best stretch up to the record's end. */
    Match late() {
        return late;
    }

    Match jumping() {
        return jumping;
    }

    Match pair() {
        return pair;
    }

    /** Returns the best of the single stretches. */
    Match stretch() {
        Match part = early.nats() > late.nats() ? early : late;
        return part.nats() > lasting.nats() ? part : lasting;
    }

    /** Tells whether the best stretch lies so far from the guess that a better one may lie beyond. */
    boolean isAtItsEdge() {
        Path path = stretch().path();
        return Math.abs(path.binAt(0.5) - guess.binAt(0.5)) > 0.7 * BIN_STEPS * STEP_BINS
                || Math.abs(path.drift() - guess.drift()) > 0.7 * DRIFT_STEPS * STEP_DRIFT_BINS;
    }
}
